import type { JavaNames } from '@strolch/agent/internal';
import { BUILT_IN_FILTERS } from './policies/built-in-filters.js';
import { GenericReport } from './policies/report-policy.js';

export const JAVA_NAMES: JavaNames = {
  'li.strolch.report.policy.GenericReport': GenericReport,
  ...Object.fromEntries(
    Object.entries(BUILT_IN_FILTERS).map(([key, filter]) => [`li.strolch.report.policy.${key}ReportFilter`, filter]),
  ),
};
