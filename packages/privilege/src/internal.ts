// For the other Strolch packages, not for applications.
export { parseLocale } from './definitions.js';
export { AGENT_USER, SEARCH_PRIVILEGE, SERVICE_PRIVILEGE } from './names.js';
