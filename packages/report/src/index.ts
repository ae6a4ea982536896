export { listReports, type ListedReport } from './catalogue.js';
export { checkReport } from './check.js';
export type { AggregateFunction } from './definition/lookup.js';
export type { ReportColumn } from './definition/plan.js';
export { ReportError, type ReportFault } from './faults.js';
export { toCsv, type CsvOptions } from './output/csv.js';
export { toJson } from './output/json.js';
export { toXlsx, XLSX_LIMITS, type XlsxOptions } from './output/xlsx.js';
export {
  ContainsReportFilter,
  EqualsReportFilter,
  GreaterThanReportFilter,
  IsInReportFilter,
  LessThanReportFilter,
  ValueRefReportFilter,
} from './policies/built-in-filters.js';
export { ReportFilterPolicy } from './policies/filter-policy.js';
export { GenericReport, ReportPolicy, type CustomLookup, type ReportRow } from './policies/report-policy.js';
export type { JsonRow, ReportElement } from './report-element.js';
export { Report, type ReportDescription } from './report.js';
export type { Rows } from './rows.js';
export type { FilterCriterion } from './run/facets.js';
export type { DateRange } from './values/dates.js';
export type { Field, FieldType, PlainValue } from './values/field.js';
