import { randomBytes } from 'node:crypto';
import type { StrolchAgent } from '@strolch/agent';

const USERS = ['admin', 'jill'];

/**
 * The runtime folder holds no password. This gives one to the users who have never had any: the one given, or else a
 * random one. That is shown before it is saved, so that a crash between the two cannot lock anyone out.
 */
export function setFirstPassword(
  agent: StrolchAgent,
  given: string | undefined,
  show: (users: string[], password: string) => void,
): Promise<void> {
  return agent.privileges.runAsAgent(async (certificate) => {
    const { admin } = agent.privileges;
    const isNew = admin
      .getUsers(certificate)
      .filter(({ username, history }) => USERS.includes(username) && !history.lastPasswordChange);
    const usernames = isNew.map(({ username }) => username);
    const password = given ?? randomBytes(12).toString('base64url');
    if (usernames.length > 0 && given === undefined) show(usernames, password);
    await Promise.all(usernames.map((username) => admin.setUserPassword(certificate, username, password)));
  });
}
