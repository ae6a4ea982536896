export const USER_STATES = ['NEW', 'ENABLED', 'DISABLED', 'EXPIRED', 'SYSTEM', 'REMOTE'] as const;
export type UserState = (typeof USER_STATES)[number];

/** ISO 8601 times. */
export interface UserHistory {
  readonly firstLogin?: string | undefined;
  readonly lastLogin?: string | undefined;
  readonly lastPasswordChange?: string | undefined;
}

export interface User {
  readonly userId: string;
  readonly username: string;
  readonly firstname: string;
  readonly lastname: string;
  readonly state: UserState;
  /** A language tag such as `de-CH`. */
  readonly locale?: string | undefined;
  readonly groups: readonly string[];
  readonly roles: readonly string[];
  readonly properties: Readonly<Record<string, string>>;
  readonly passwordChangeRequested: boolean;
  readonly history: UserHistory;
}

/** A user as administration shows it. */
export interface PublicUser extends User {
  readonly hasPassword: boolean;
}

/** A user as stores keep it. Only stores ever see the hash. */
export interface StoredUser extends User {
  readonly passwordHash?: string | undefined;
  /** Set only beside a hash of Java's second form. */
  readonly salt?: string | undefined;
  readonly resetCode?: ResetCode | undefined;
}

/** A code with which a user who has forgotten their password can set a new one. */
export interface ResetCode {
  readonly hash: string;
  /** In epoch milliseconds. */
  readonly issued: number;
  readonly guessesLeft: number;
}

export interface Privilege {
  readonly name: string;
  /** The name that the configuration gives the policy. */
  readonly policy: string;
  readonly allAllowed: boolean;
  readonly allow: readonly string[];
  readonly deny: readonly string[];
}

export interface Role {
  readonly name: string;
  readonly privileges: readonly Privilege[];
}

/** Its members get its roles, and its properties in place of their own. */
export interface Group {
  readonly name: string;
  readonly roles: readonly string[];
  readonly properties: Readonly<Record<string, string>>;
}

export interface PrivilegeModel {
  readonly users: readonly StoredUser[];
  readonly roles: readonly Role[];
  readonly groups: readonly Group[];
}

/** Where users, roles and groups are kept. */
export interface PrivilegeStore {
  /** Replaced, never edited, when anything changes. */
  readonly model: PrivilegeModel;
  /**
   * Applies `change` to the newest model, one change at a time, and may call it more than once. An `incidental`
   * change, such as the time of a login, need not be saved at once.
   */
  update(change: (model: PrivilegeModel) => PrivilegeModel, incidental?: boolean): Promise<void>;
  /** Takes in what other agents have changed. */
  refresh?(): Promise<void>;
}

/** Keeps the model for as long as the process runs. */
export class MemoryPrivilegeStore implements PrivilegeStore {
  constructor(public model: PrivilegeModel) {}

  async update(change: (model: PrivilegeModel) => PrivilegeModel): Promise<void> {
    this.model = change(this.model);
  }
}

/** A copy without the hashes, which the caller may change freely. */
export function toPublicUser(user: StoredUser): PublicUser {
  const copy: Partial<Record<keyof StoredUser, unknown>> = structuredClone(user);
  delete copy.passwordHash;
  delete copy.salt;
  delete copy.resetCode;
  return { ...(copy as User), hasPassword: user.passwordHash !== undefined };
}

export function withUser(
  model: PrivilegeModel,
  username: string,
  change: (user: StoredUser) => StoredUser,
): PrivilegeModel {
  return { ...model, users: model.users.map((user) => (user.username === username ? change(user) : user)) };
}
