import type { AccessType, Audit } from '@strolch/engine';
import { KeyMap } from '@strolch/engine/internal';
import { newId, type ElementKey } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';

/** Makes the audits of one transaction. */
export class Auditor {
  readonly #who: Pick<Audit, 'username' | 'firstname' | 'lastname' | 'action'>;
  #read = new KeyMap<ElementKey>();

  constructor({ username, firstname, lastname }: Certificate, action: string) {
    this.#who = {
      username: storable(username),
      firstname: storable(firstname || username),
      lastname: storable(lastname || username),
      action: storable(action),
    };
  }

  noteRead({ objectType, type, id }: ElementKey): void {
    const key = { objectType, type, id };
    this.#read.set(key, key);
  }

  /** One for each element that has been read since the last call. */
  takeReads(time: number): Audit[] {
    const keys = [...this.#read.values()];
    this.#read = new KeyMap();
    return keys.map((key) => this.audit(key, 'READ', time));
  }

  audit({ objectType, type, id }: ElementKey, accessType: AccessType, time: number): Audit {
    const { username, firstname, lastname, action } = this.#who;
    return {
      id: newId(),
      username,
      firstname,
      lastname,
      date: new Date(time),
      elementType: objectType,
      elementSubType: type,
      elementAccessed: id,
      action,
      accessType,
    };
  }
}

/** A database's text holds neither NUL nor half a surrogate pair. */
function storable(text: string): string {
  return String(text).replace(/[\0\p{Surrogate}]/gu, '\uFFFD');
}
