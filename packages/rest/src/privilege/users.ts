import { pageOf, type StrolchAgent } from '@strolch/agent';
import { AccessDeniedError } from '@strolch/errors';
import { USER_STATES, type Administration, type PublicUser, type UserInit } from '@strolch/privilege';
import { Type, type Static } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { pageEnvelope, SUCCESS } from '../envelopes.js';
import { pagedQuery } from '../queries.js';
import { OneOf, OptionalText, PageOf, Password, SuccessAnswer, Texts } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import {
  assertAddressableName,
  assertSameName,
  assertService,
  fromPropertiesJson,
  matching,
  PrivilegeJson,
  PropertiesJson,
} from './json.js';
import { sortedBy, toPrivilegeJson, toPropertiesJson } from './json.js';
import { passwordRoutes, USER_PATH, UserParams, withPassword } from './passwords.js';

const UserJson = Type.Object({
  userId: Type.String(),
  username: Type.String(),
  firstname: Type.String(),
  lastname: Type.String(),
  userState: OneOf(USER_STATES),
  locale: Type.String(),
  groups: Texts,
  roles: Texts,
  properties: PropertiesJson,
});
const PartialUser = Type.Partial(UserJson);
const UserAnswer = Type.Object(
  {
    ...UserJson.properties,
    history: Type.Object({ firstLogin: OptionalText, lastLogin: OptionalText, lastPasswordChange: OptionalText }),
    hasPassword: Type.Boolean(),
    passwordChangeRequested: Type.Boolean(),
  },
  { description: 'The user' },
);
const ChangedUser = Type.Object(
  { ...Type.Partial(UserAnswer).properties, username: Type.String() },
  { description: 'The user; only the name for a caller who may not get them' },
);

export const userRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const described = (summary: string, answer: object = UserAnswer): object => {
    return { summary, tags: ['Users'], response: { 200: answer } };
  };
  const usersOf = ({ certificate }: FastifyRequest): PublicUser[] =>
    sortedBy(agent.privileges.admin.getUsers(certificate), ({ username }) => username);
  await app.register(passwordRoutes);

  app.get(
    '/privilege/users',
    { schema: { ...described('Searches users', PageOf(UserAnswer)), querystring: Type.Object(pagedQuery(0)) } },
    async (request) => {
      const { query, offset, limit } = request.query;
      const all = usersOf(request);
      const found = matching(all, query, (user) => [
        user.username,
        user.firstname,
        user.lastname,
        user.state,
        ...user.roles,
        ...user.groups,
      ]);
      const page = pageOf(found, offset, limit, all.length);
      return { ...pageEnvelope({ ...page, data: page.data.map((user) => toJson(agent, user)) }), descending: false };
    },
  );

  app.post(
    '/privilege/users/query',
    { schema: { ...described('The users who have all that is given', Type.Array(UserAnswer)), body: PartialUser } },
    async (request) =>
      usersOf(request)
        .filter(fitting(fromJson(request.body, '')))
        .map((user) => toJson(agent, user)),
  );

  app.post(
    '/privilege/users',
    {
      schema: {
        ...described('Adds a user'),
        body: Type.Object({ ...PartialUser.properties, username: Type.String(), password: Type.Optional(Password) }),
      },
    },
    async (request) => {
      assertService(request, 'AddUser');
      assertAddressableName('username', request.body.username);
      const { body, certificate } = request;
      const init = { ...fromJson(body, body.username), userId: undefined };
      const add = (password?: string): Promise<PublicUser> =>
        agent.privileges.admin.addUser(certificate, init, password);
      return toJson(agent, await (body.password ? withPassword(body.password, add) : add()));
    },
  );

  app.get(USER_PATH, { schema: { ...described('A user'), params: UserParams } }, async (request) =>
    toJson(agent, agent.privileges.admin.getUser(request.certificate, request.params.username)),
  );

  const WithPrivileges = Type.Object({ ...UserAnswer.properties, privileges: Type.Array(PrivilegeJson) });
  app.get(
    `${USER_PATH}/privileges`,
    { schema: { ...described('A user, with what all their roles add up to', WithPrivileges), params: UserParams } },
    async (request) => {
      const { admin } = agent.privileges;
      const privileges = admin.getUserPrivileges(request.certificate, request.params.username).map(toPrivilegeJson);
      return { ...toJson(agent, admin.getUser(request.certificate, request.params.username)), privileges };
    },
  );

  app.put(
    USER_PATH,
    {
      schema: {
        ...described('Changes a user; what is left out stays', ChangedUser),
        params: UserParams,
        body: PartialUser,
      },
    },
    async (request) => {
      assertService(request, 'UpdateUser');
      const { body, params, certificate } = request;
      assertSameName('username', params.username, body.username);
      return answerChange(request, params.username, (admin) =>
        admin.updateUser(certificate, fromJson(body, params.username)),
      );
    },
  );

  app.delete(
    USER_PATH,
    { schema: { ...described('Removes a user', SuccessAnswer), params: UserParams } },
    async (request) => {
      assertService(request, 'RemoveUser');
      await agent.privileges.admin.removeUser(request.certificate, request.params.username);
      return SUCCESS;
    },
  );

  app.put(
    `${USER_PATH}/state/:state`,
    {
      schema: {
        ...described("Sets a user's state, which ends their sessions", ChangedUser),
        params: Type.Object({ ...UserParams.properties, state: OneOf(USER_STATES) }),
      },
    },
    async (request) => {
      assertService(request, 'SetUserState');
      const { username, state } = request.params;
      return answerChange(request, username, (admin) => admin.setUserState(request.certificate, username, state));
    },
  );

  app.put(
    `${USER_PATH}/locale/:locale`,
    {
      schema: {
        ...described("Sets a user's locale", ChangedUser),
        params: Type.Object({ ...UserParams.properties, locale: Type.String() }),
      },
    },
    async (request) => {
      const { username, locale } = request.params;
      if (username !== request.certificate.username) assertService(request, 'SetUserLocale');
      return answerChange(request, username, (admin) => admin.setUserLocale(request.certificate, username, locale));
    },
  );
};

/** What the caller may read is settled first, since the change may end their session. */
async function answerChange(
  { server: { agent }, certificate }: FastifyRequest,
  username: string,
  change: (admin: Administration) => Promise<PublicUser>,
): Promise<object> {
  const { admin } = agent.privileges;
  let readable = true;
  try {
    admin.getUser(certificate, username);
  } catch (error) {
    // Any other refusal is the change's to give.
    readable = !(error instanceof AccessDeniedError);
  }
  const user = await change(admin);
  return readable || user.username === certificate.username ? toJson(agent, user) : { username: user.username };
}

function toJson(agent: StrolchAgent, user: PublicUser): object {
  const { state, locale = agent.locale, properties, ...rest } = user;
  return { ...rest, userState: state, locale, properties: toPropertiesJson(properties) };
}

function fromJson(json: Static<typeof PartialUser>, username: string): UserInit {
  const { userId, firstname, lastname, userState: state, locale, groups, roles } = json;
  const properties = fromPropertiesJson(json.properties);
  return { userId, username: json.username ?? username, firstname, lastname, state, locale, groups, roles, properties };
}

function fitting(wanted: UserInit): (user: PublicUser) => boolean {
  const [roles, groups] = [new Set(wanted.roles), new Set(wanted.groups)];
  const properties = Object.entries(wanted.properties ?? {});
  const hasAll = (held: readonly string[], names: ReadonlySet<string>): boolean =>
    held.filter((name) => names.has(name)).length === names.size;
  return (user) =>
    (['userId', 'username', 'firstname', 'lastname', 'state', 'locale'] as const).every(
      (field) => !wanted[field] || wanted[field] === user[field],
    ) &&
    hasAll(user.roles, roles) &&
    hasAll(user.groups, groups) &&
    properties.every(([key, value]) => user.properties[key] === value);
}
