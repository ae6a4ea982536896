// For the other Strolch packages, not for applications.
export { compareByName, REPORT_PRIVILEGE } from './catalogue.js';
export { REPORT_TYPE } from './definition/plan.js';
export { JAVA_NAMES } from './java-names.js';
export { csvWriterFor, type CsvWriter } from './output/csv.js';
export { formatPlainly } from './values/format.js';
