import { ValidationError } from '@strolch/errors';
import { Type } from '@strolch/service';
import { clearCookies } from '../authentication/session.js';
import { decodeBase64 } from '../credentials.js';
import { OK, SUCCESS } from '../envelopes.js';
import { HttpError } from '../errors.js';
import { OkAnswer, OneOf, Password, SuccessAnswer } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { assertService } from './json.js';

export const USER_PATH = '/privilege/users/:username';
export const UserParams = Type.Object({ username: Type.String() });

export const passwordRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  const common = { tags: ['Users'], params: UserParams, response: { 200: SuccessAnswer } };

  app.put(
    `${USER_PATH}/password`,
    {
      config: { beforePasswordChange: true },
      schema: {
        ...common,
        summary: "Sets a password, which ends the user's sessions; 406 if it is too weak",
        body: Type.Object({ password: Password }),
        response: { 200: OkAnswer },
      },
    },
    async (request, reply) => {
      const { certificate, params, body } = request;
      const fold = (name: string): string =>
        agent.privileges.settings.caseInsensitiveUsername ? name.toLowerCase() : name;
      const own = fold(params.username) === fold(certificate.username);
      if (!own) assertService(request, 'SetUserPassword');
      await withPassword(body.password, (password) =>
        agent.privileges.admin.setUserPassword(certificate, params.username, password),
      );
      if (own) clearCookies(reply);
      return OK;
    },
  );

  app.delete(
    `${USER_PATH}/password`,
    { schema: { ...common, summary: 'Removes a password, so that the user cannot log in' } },
    async (request) => {
      assertService(request, 'ClearUserPassword');
      await agent.privileges.admin.setUserPassword(request.certificate, request.params.username, undefined);
      return SUCCESS;
    },
  );

  app.put(
    `${USER_PATH}/password/state`,
    {
      schema: {
        ...common,
        summary: 'Makes the user set a new password at their next login',
        body: Type.Object({ state: OneOf(['RequirePasswordChange']) }),
      },
    },
    async (request) => {
      assertService(request, 'SetUserPasswordState');
      await agent.privileges.admin.requirePasswordChange(request.certificate, request.params.username);
      return SUCCESS;
    },
  );
};

/** Strolch's clients know a weak password by the status 406. */
export function withPassword<T>(encoded: string, use: (password: string) => Promise<T>): Promise<T> {
  return use(decodeBase64(encoded, 'password')).catch((error: unknown) => {
    const weak = error instanceof ValidationError && error.field === 'password';
    throw weak ? new HttpError(406, error.message, 'password') : error;
  });
}
