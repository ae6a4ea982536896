// For the other Strolch packages, not for applications.
export { selectElements } from './built-in/model-selection.js';
export { JAVA_NAMES } from './java-names.js';
export { scheduleOf, STROLCH_JOB } from './jobs/model-jobs.js';
export type { Schedule } from './jobs/schedule.js';
export { compileValidator, type Validator, type ValidatorOptions } from './validation.js';
