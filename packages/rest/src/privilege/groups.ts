import type { Group, GroupInit } from '@strolch/privilege';
import { Type, type Static } from '@strolch/service';
import { dataEnvelope } from '../envelopes.js';
import { pagedQuery } from '../queries.js';
import { DataOf, Texts } from '../schemas.js';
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

const GroupJson = Type.Object(
  { name: Type.String(), roles: Type.Optional(Texts), properties: Type.Optional(PropertiesJson) },
  { description: 'The group' },
);
const params = Type.Object({ name: Type.String() });

export const groupRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const described = (summary: string, answer: object = DataOf(GroupJson)): object => {
    return { summary, tags: ['Groups'], response: { 200: answer } };
  };

  app.get(
    '/privilege/groups',
    {
      schema: {
        ...described('Searches groups', Type.Array(GroupJson)),
        querystring: Type.Object({ query: pagedQuery(0).query }),
      },
    },
    async ({ certificate, query }) => {
      const groups = sortedBy(agent.privileges.admin.getGroups(certificate), ({ name }) => name);
      return matching(groups, query.query, ({ name, roles }) => [name, ...roles]).map(toJson);
    },
  );

  app.get('/privilege/groups/:name', { schema: { ...described('A group', GroupJson), params } }, async (request) =>
    toJson(agent.privileges.admin.getGroup(request.certificate, request.params.name)),
  );

  const WithPrivileges = Type.Object({ ...GroupJson.properties, privileges: Type.Array(PrivilegeJson) });
  app.get(
    '/privilege/groups/:name/privileges',
    { schema: { ...described('A group, with what all its roles add up to', WithPrivileges), params } },
    async ({ certificate, params: { name } }) => {
      const { admin } = agent.privileges;
      const privileges = admin.getGroupPrivileges(certificate, name).map(toPrivilegeJson);
      return { ...toJson(admin.getGroup(certificate, name)), privileges };
    },
  );

  app.post('/privilege/groups', { schema: { ...described('Adds a group'), body: GroupJson } }, async (request) => {
    assertService(request, 'AddGroup');
    assertAddressableName('name', request.body.name);
    return dataEnvelope(toJson(await agent.privileges.admin.addGroup(request.certificate, fromJson(request.body))));
  });

  app.put(
    '/privilege/groups/:name',
    { schema: { ...described('Replaces a group'), params, body: GroupJson } },
    async (request) => {
      assertService(request, 'UpdateGroup');
      assertSameName('name', request.params.name, request.body.name);
      return dataEnvelope(
        toJson(await agent.privileges.admin.updateGroup(request.certificate, fromJson(request.body))),
      );
    },
  );

  app.delete(
    '/privilege/groups/:name',
    { schema: { ...described('Removes a group that has no members'), params } },
    async (request) => {
      assertService(request, 'RemoveGroup');
      const { name } = request.params;
      const readable = request.certificate.isAllowed('PrivilegeGetGroup', name);
      const group = await agent.privileges.admin.removeGroup(request.certificate, name);
      return dataEnvelope(readable ? toJson(group) : { name });
    },
  );
};

function toJson({ name, roles, properties }: Group): object {
  return { name, roles, properties: toPropertiesJson(properties) };
}

function fromJson({ name, roles, properties }: Static<typeof GroupJson>): GroupInit {
  return { name, roles, properties: fromPropertiesJson(properties) };
}
