import { quote, ValidationError } from '@strolch/errors';
import { checkLabel } from './checks.js';
import { checkTime, formatTime } from './values/dates.js';

export interface VersionInit {
  readonly version: number;
  readonly createdBy: string;
  readonly created: Date | number;
  readonly updatedBy?: string | undefined;
  readonly updated?: Date | number | undefined;
  readonly deleted?: boolean | undefined;
}

export interface VersionJson {
  version: number;
  createdBy: string;
  updatedBy: string;
  created: string;
  updated: string;
  deleted: boolean;
}

/** Who made and last changed a root element, and when. The number is 0 at first and rises with every update. */
export class Version {
  /** @internal Checks nothing: use `of`. */
  constructor(
    readonly version: number,
    readonly createdBy: string,
    /** In epoch milliseconds. */
    readonly createdTime: number,
    readonly updatedBy: string,
    /** In epoch milliseconds. */
    readonly updatedTime: number,
    readonly deleted: boolean,
  ) {
    Object.freeze(this);
  }

  static of({ version, createdBy, created, updatedBy, updated, deleted = false }: VersionInit): Version {
    if (!Number.isSafeInteger(version) || version < 0) {
      throw new ValidationError(`${quote(version)} is not a version. Write a whole number from 0.`, {
        field: 'version',
      });
    }
    checkLabel(createdBy, 'createdBy');
    const changedBy = updatedBy === undefined ? createdBy : checkLabel(updatedBy, 'updatedBy');
    return new Version(version, createdBy, checkTime(created), changedBy, checkTime(updated ?? created), deleted);
  }

  get created(): Date {
    return new Date(this.createdTime);
  }

  get updated(): Date {
    return new Date(this.updatedTime);
  }

  /** The version after an update, or after a removal if `deleted`. */
  next(username: string, time: number, deleted = false): Version {
    return new Version(this.version + 1, this.createdBy, this.createdTime, username, time, deleted);
  }

  toJSON(): VersionJson {
    const { version, createdBy, updatedBy, createdTime, updatedTime, deleted } = this;
    const created = formatTime(createdTime);
    const updated = updatedTime === createdTime ? created : formatTime(updatedTime);
    return { version, createdBy, updatedBy, created, updated, deleted };
  }
}
