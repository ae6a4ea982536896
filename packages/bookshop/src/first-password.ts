import { randomBytes } from 'node:crypto';
import type { StrolchAgent } from '@strolch/agent';

const USERS = ['admin', 'jill'];

type Show = (users: string[], password: string) => void;

/**
 * The runtime folder holds no password. This gives one to the users who have never had any: the one given, or else a
 * random one. Shops that start together on one database take turns, so that only the first sets it.
 */
export async function setFirstPassword(agent: StrolchAgent, given: string | undefined, show: Show): Promise<void> {
  let withdraw: (() => Promise<void>) | undefined;
  await new Promise((resolve, reject) => {
    withdraw = agent.getRealm().lead('first password', () => setIfNew(agent, given, show).then(resolve, reject));
  }).finally(() => withdraw?.());
}

async function setIfNew({ privileges }: StrolchAgent, given: string | undefined, show: Show): Promise<void> {
  const users = await Promise.all(USERS.map((username) => privileges.findLoginUser(username)));
  const usernames = users.flatMap((user) => (user && !user.history.lastPasswordChange ? user.username : []));
  const password = given ?? randomBytes(12).toString('base64url');
  // It is shown before it is saved, so that a crash between the two cannot lock anyone out.
  if (usernames.length > 0 && given === undefined) show(usernames, password);
  await privileges.runAsAgent((agent) =>
    Promise.all(usernames.map((username) => privileges.admin.setUserPassword(agent, username, password))),
  );
}
