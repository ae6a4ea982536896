import type { Role, RoleInit } from '@strolch/privilege';
import { Type, type Static } from '@strolch/service';
import { pagedQuery } from '../queries.js';
import type { StrolchRoutes } from '../types.js';
import {
  assertAddressableName,
  assertSameName,
  assertService,
  matching,
  PrivilegeJson,
  sortedBy,
  toPrivilegeJson,
} from './json.js';

const RoleJson = Type.Object(
  { name: Type.String(), privileges: Type.Array(PrivilegeJson) },
  { description: 'The role' },
);
const params = Type.Object({ name: Type.String() });

export const roleRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const described = (summary: string, answer: object = RoleJson): object => {
    return { summary, tags: ['Roles'], response: { 200: answer } };
  };

  app.get(
    '/privilege/roles',
    {
      schema: {
        ...described('Searches roles', Type.Array(RoleJson)),
        querystring: Type.Object({ query: pagedQuery(0).query }),
      },
    },
    async ({ certificate, query }) => {
      const roles = sortedBy(agent.privileges.admin.getRoles(certificate), ({ name }) => name);
      return matching(roles, query.query, ({ name }) => [name]).map(toJson);
    },
  );

  app.get('/privilege/roles/:name', { schema: { ...described('A role'), params } }, async (request) =>
    toJson(agent.privileges.admin.getRole(request.certificate, request.params.name)),
  );

  const NewRole = Type.Object({ name: Type.String(), privileges: Type.Optional(RoleJson.properties.privileges) });
  app.post('/privilege/roles', { schema: { ...described('Adds a role'), body: NewRole } }, async (request) => {
    assertService(request, 'AddRole');
    assertAddressableName('name', request.body.name);
    return toJson(
      await agent.privileges.admin.addRole(request.certificate, fromJson({ privileges: [], ...request.body })),
    );
  });

  app.put(
    '/privilege/roles/:name',
    { schema: { ...described('Replaces a role, also for those who are logged in'), params, body: RoleJson } },
    async (request) => {
      assertService(request, 'UpdateRole');
      assertSameName('name', request.params.name, request.body.name);
      return toJson(await agent.privileges.admin.updateRole(request.certificate, fromJson(request.body)));
    },
  );

  app.delete(
    '/privilege/roles/:name',
    { schema: { ...described('Removes a role that nobody has'), params } },
    async (request) => {
      assertService(request, 'RemoveRole');
      const { name } = request.params;
      const readable = request.certificate.isAllowed('PrivilegeGetRole', name);
      const role = await agent.privileges.admin.removeRole(request.certificate, name);
      return toJson(readable ? role : { name, privileges: [] });
    },
  );

  app.get(
    '/privilege/policies',
    { schema: described('The class of each privilege policy', Type.Record(Type.String(), Type.String())) },
    async (request) => agent.privileges.admin.getPolicies(request.certificate),
  );
};

function toJson({ name, privileges }: Role): object {
  return { name, privileges: privileges.map(toPrivilegeJson) };
}

function fromJson({ name, privileges }: Static<typeof RoleJson>): RoleInit {
  return {
    name,
    privileges: privileges.map(({ name, policy, allAllowed, allowList: allow, denyList: deny }) => {
      return { name, policy, allAllowed, allow, deny };
    }),
  };
}
