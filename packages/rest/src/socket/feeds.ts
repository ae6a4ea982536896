import type { Observer, Realm, StrolchAgent } from '@strolch/agent';
import { AccessDeniedError, NotFoundError } from '@strolch/errors';
import {
  OBJECT_TYPES,
  toFlatJson,
  toFullJson,
  type JsonOptions,
  type ObjectType,
  type RootElement,
} from '@strolch/model';
import type { Certificate } from '@strolch/privilege';

export type Form = JsonOptions & { readonly flat: boolean };

/** What a client can subscribe to, by its `objectType`. */
export interface Feed {
  /** Gives the function that ends the observation. */
  observe(observer: Required<Observer>): (() => void) | Promise<() => void>;
  /** Whether the user may hear of the element, or without one, of any. */
  mayHear(element?: RootElement): boolean;
  toJson(elements: readonly RootElement[], form: Form): object[] | Promise<object[]>;
}

export const FEEDS = [...OBJECT_TYPES, 'Controller'] as const;

export async function feedOf(
  name: (typeof FEEDS)[number],
  agent: StrolchAgent,
  realm: Realm,
  certificate: Certificate,
): Promise<Feed> {
  if (name !== 'Controller') return elementFeed(name, realm, certificate);
  if (!agent.findComponent('ExecutionHandler')) throw new NotFoundError('This agent has no ExecutionHandler.');
  // Its package is optional.
  const { controllerFeed } = await import('./controller-feed.js');
  return controllerFeed(elementFeed('Activity', realm, certificate), realm, certificate);
}

/** The elements of a kind, for those who could also fetch them. */
function elementFeed(objectType: ObjectType, realm: Realm, certificate: Certificate): Feed {
  return {
    observe: (observer) => realm.observe(objectType, observer),
    mayHear(element) {
      try {
        return (
          certificate.isAllowed('Inspector', `get${objectType}AsJson`) ||
          certificate.isAllowed(`Get${objectType}`, element?.type, element)
        );
      } catch (error) {
        if (error instanceof AccessDeniedError) return false;
        throw error;
      }
    },
    toJson: (elements, form) => elements.map((element) => (form.flat ? toFlatJson : toFullJson)(element, form)),
  };
}
