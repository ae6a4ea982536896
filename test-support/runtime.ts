import { RealmHandler, type AgentDefinition, type PropertyValues } from '@strolch/agent';
import { Resource } from '@strolch/model';

export const PRIVILEGES = {
  users: [
    { username: 'admin', password: 'admin', firstname: 'Ada', lastname: 'Admin', roles: ['Admin'] },
    { username: 'guest', password: 'guest', roles: ['Guest'] },
  ],
  roles: { Admin: { Service: true, Search: true }, Guest: {} },
} as const;

/** An agent with the users `admin` and `guest`, and an empty realm unless the properties say otherwise. */
export function definitionWith(
  realm: PropertyValues = {},
  ...components: AgentDefinition['components']
): AgentDefinition {
  return {
    applicationName: 'Test',
    privileges: PRIVILEGES,
    components: [{ impl: RealmHandler, properties: { dataStoreMode: 'EMPTY', ...realm } }, ...components],
  };
}

export function book(id: string, quantity = 0, name = `Book ${id}`): Resource {
  return new Resource({ id, name, type: 'Book' }).setInteger('quantity', quantity);
}

export const bookKey = (id: string) => ({ objectType: 'Resource', type: 'Book', id }) as const;
