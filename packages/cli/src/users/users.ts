import { randomBytes } from 'node:crypto';
import { AlreadyExistsError, didYouMean, NotFoundError, quote } from '@strolch/errors';
import type { StoredUser } from '@strolch/privilege';
import type { RealmOptions, RuntimeOptions } from '../options.js';
import { realmOf } from '../runtime/open.js';
import { print, tell } from '../terminal/output.js';
import { readPassword } from '../terminal/password.js';
import { Table } from '../terminal/table.js';
import { withAdministrator, type Administrator } from './administration.js';

export interface PasswordOptions extends RuntimeOptions {
  readonly random?: boolean | undefined;
}

export interface AddOptions extends PasswordOptions, RealmOptions {
  readonly role?: string[] | undefined;
  readonly group?: string[] | undefined;
  readonly firstname?: string | undefined;
  readonly lastname?: string | undefined;
  readonly email?: string | undefined;
  readonly locale?: string | undefined;
}

export function addUser(folder: string, username: string, options: AddOptions): Promise<void> {
  // Java refuses a user without names.
  const { firstname = username, lastname = username, locale, email, realm } = options;
  const [roles, groups] = [options.role ?? [], options.group ?? []];
  return withAdministrator(folder, options, async (administrator) => {
    const { agent, admin, certificate, model } = administrator;
    // These are checked again on saving, but no one should first have to type a password twice.
    if (findUser(administrator, username))
      throw new AlreadyExistsError(`The user ${quote(username)} already exists. Use strolch user passwd.`);
    for (const role of roles) assertKnown('role', role, namesOf(model.roles));
    for (const group of groups) assertKnown('group', group, namesOf(model.groups));
    if (realm !== undefined) realmOf(agent, realm);

    const properties = { ...(email && { email }), ...(realm && { realm }) };
    await withPassword(username, options, (password) =>
      admin.addUser(certificate, { username, firstname, lastname, locale, roles, groups, properties }, password),
    );
    tell(`Added the user ${username}.`);
  });
}

export function setPassword(folder: string, username: string, options: PasswordOptions): Promise<void> {
  return withAdministrator(folder, options, async (administrator) => {
    const { admin, certificate, model } = administrator;
    const usernames = model.users.map((user) => user.username);
    if (!findUser(administrator, username)) assertKnown('user', username, usernames);
    await withPassword(username, options, (password) => admin.setUserPassword(certificate, username, password));
    tell(`Set the password of ${username}.`);
  });
}

export function listUsers(folder: string, options: RuntimeOptions & { readonly json?: boolean }): Promise<void> {
  return withAdministrator(folder, options, ({ model }) => {
    const users = model.users.map(({ passwordHash, ...user }) => ({
      ...user,
      salt: undefined,
      hasPassword: passwordHash !== undefined,
    }));
    if (options.json) return print(`${JSON.stringify(users, undefined, 2)}\n`);
    const rows = users.map(({ username, firstname, lastname, state, hasPassword, roles, groups }) => [
      ...[username, `${firstname} ${lastname}`.trim(), state, hasPassword ? 'set' : 'none'],
      ...[roles.join(', '), groups.join(', ')],
    ]);
    const table = new Table(['Username', 'Name', 'State', 'Password', 'Roles', 'Groups'], rows, []);
    return print(table.head + table.lines(rows));
  });
}

async function withPassword(
  username: string,
  { random }: PasswordOptions,
  save: (password: string) => Promise<unknown>,
): Promise<void> {
  // The start meets every rule of strength that can be configured.
  const password = random ? `Aa1-${randomBytes(15).toString('base64url')}` : await readPassword(username);
  await save(password);
  if (random) await print(`${password}\n`);
}

function findUser({ agent, model }: Administrator, username: string): StoredUser | undefined {
  const fold = (name: string): string =>
    agent.privileges.settings.caseInsensitiveUsername ? name.toLowerCase() : name;
  return model.users.find((user) => fold(user.username) === fold(username));
}

function assertKnown(kind: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  const choice = known.length > 0 && known.length <= 20 ? ` There are: ${known.join(', ')}.` : '';
  throw new NotFoundError(`There is no ${kind} ${quote(name)}.${didYouMean(name, known) || choice}`);
}

function namesOf(entries: readonly { readonly name: string }[]): string[] {
  return entries.map(({ name }) => name);
}
