export const POLICY_FILE = 'StrolchPolicies.xml';

export const NO_POLICY_HANDLER =
  `The agent has no PolicyHandler, which would read ${POLICY_FILE}. Add this to its configuration: ` +
  '<Component><name>PolicyHandler</name><impl>@strolch/agent#PolicyHandler</impl></Component>';
