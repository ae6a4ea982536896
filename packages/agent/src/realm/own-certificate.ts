import type { Certificate } from '@strolch/privilege';
import { AGENT_USER } from '@strolch/privilege/internal';

/** For what the agent does to a realm itself. That must not depend on which users there are. */
export const OWN_CERTIFICATE = Object.freeze({
  username: AGENT_USER,
  userState: 'SYSTEM',
  properties: {},
}) as Certificate;
