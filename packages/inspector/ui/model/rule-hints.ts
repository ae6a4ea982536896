import type { Rules } from '@strolch/model';
import { unitOf, type Parameter } from '../api/elements';
import { counted, formatCount, formatDay, formatDuration, formatTime } from '../components/format';

const BOUND_FORMATS: Readonly<Record<string, (text: string) => string>> = {
  Day: formatDay,
  Date: (text) => formatTime(text, true),
  Duration: formatDuration,
};

/** What a template asks of a value, in a few words. */
export const hintOf = (parameter: Parameter, rules: Rules): string => sentence(partsOf(parameter, rules));

function partsOf(parameter: Parameter, rules: Rules): string[] {
  if (rules.sequence) return [];
  const isList = parameter.type.endsWith('List');
  return [
    rangeOf(parameter, rules),
    lengthOf(rules, isList ? 'item' : 'character'),
    rules.pattern && `matches ${rules.pattern}`,
    rules.unique && (rules.uniqueWith ? `unique with ${rules.uniqueWith.join(' and ')}` : 'unique'),
    rules.fixed && 'fixed once set',
  ].filter((part) => typeof part === 'string');
}

/** A table has no room for a hint in each cell, so those of its columns stand below it. */
export function hintOfRows(rules: Rules, columns: readonly (readonly [Parameter, Rules])[]): string {
  const ofColumns = columns.map(([column, rules]) => {
    const parts = partsOf(column, rules);
    return parts.length > 0 && `${column.name}: ${parts.join(', ')}`;
  });
  return sentence([lengthOf(rules, 'row'), ...ofColumns]);
}

function rangeOf(parameter: Parameter, { min, max }: Rules): string | undefined {
  const format = BOUND_FORMATS[parameter.type] ?? String;
  const isTime = parameter.type === 'Day' || parameter.type === 'Date';
  const unit = unitOf(parameter);
  const last = (bound: string): string => (unit && !isTime ? `${format(bound)} ${unit}` : format(bound));
  if (min !== undefined && max !== undefined) return `${format(min)} to ${last(max)}`;
  if (min !== undefined) return isTime ? `${last(min)} or later` : `at least ${last(min)}`;
  if (max !== undefined) return isTime ? `${last(max)} or earlier` : `at most ${last(max)}`;
  return undefined;
}

function lengthOf({ minLength, maxLength }: Rules, unit: string): string | undefined {
  if (maxLength === undefined) return minLength ? `at least ${counted(minLength, unit)}` : undefined;
  if (minLength === maxLength) return counted(maxLength, unit);
  return `${minLength ? `${formatCount(minLength)} to` : 'at most'} ${counted(maxLength, unit)}`;
}

function sentence(parts: (string | false | undefined)[]): string {
  const text = parts.filter(Boolean).join(' · ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}
