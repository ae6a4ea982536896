import { quote, UsageError } from '@strolch/errors';
import { readPrimitive, writePrimitive } from '../primitives.js';
import { notOffered } from '../refusal.js';
import { describeType, memberOf, type RecordType, type SchemaType } from '../schema.js';
import { printName, type Scanner } from './scanner.js';

/** Reads a key or the value of a parameter, which `subject` names in messages. Only its parts can be null. */
export function readLiteral(scanner: Scanner, type: SchemaType, subject: string, levelsLeft: number): unknown {
  return read(scanner, type, subject, levelsLeft, false);
}

function read(scanner: Scanner, type: SchemaType, subject: string, levelsLeft: number, nullable: boolean): unknown {
  if (type.kind === 'entity' || type.kind === 'map') throw notALiteral(type);
  if (levelsLeft < 0) throw scanner.fault(`The value of ${subject} is nested deeper than the limit.`);
  const from = scanner.position;
  const part = (partType: SchemaType, name: string): unknown =>
    read(scanner, partType, name, levelsLeft - 1, !partType.required);

  if (type.kind === 'record' && scanner.accept('{')) return readFields(scanner, type, subject, part);
  if (type.kind === 'list' && scanner.accept('[')) {
    const items: unknown[] = [];
    scanner.itemsUntil(']', () => items.push(part(type.item, `an item of ${subject}`)));
    return Object.freeze(items);
  }
  const token = scanner.token();
  const quoting = type.kind === 'primitive' && type.primitive === 'string' ? ' in single quotes' : '';
  const expected = `${describeType(type)}${quoting} for ${subject}`;
  if (!token) throw scanner.unexpected(expected);
  if (nullable && token.kind === 'word' && token.text === 'null') return null;
  const value = type.kind === 'primitive' ? readPrimitive(type, token) : undefined;
  if (value !== undefined) return value;
  const found = token.kind === 'string' ? `the string ${quote(token.text)}` : token.text.slice(0, 60);
  throw scanner.fault(`Expected ${expected}, but got ${found}.`, from);
}

function readFields(
  scanner: Scanner,
  { fields }: RecordType,
  subject: string,
  part: (type: SchemaType, name: string) => unknown,
): object {
  const values = new Map<string, unknown>();
  const from = scanner.position;
  scanner.itemsUntil('}', () => {
    const name = scanner.name();
    if (!name) throw scanner.unexpected(`a field (${Object.keys(fields).join(', ')})`);
    const type = memberOf(fields, name.text);
    if (!type) throw scanner.fault(notOffered('field', name.text, subject, Object.keys(fields)), name.from);
    if (values.has(name.text)) throw scanner.fault(`The field ${name.text} is given twice.`, name.from);
    scanner.expect(':');
    values.set(name.text, part(type, name.text));
  });
  const missing = Object.keys(fields).find((name) => fields[name]!.required && !values.has(name));
  if (missing !== undefined) throw scanner.fault(`The required field ${missing} of ${subject} is missing.`, from);
  return Object.freeze(Object.fromEntries(values));
}

/** Equal values give the same text, so it also serves to compare keys. */
export function printLiteral(type: SchemaType, value: unknown): string {
  if (value === null) return 'null';
  switch (type.kind) {
    case 'primitive':
      return writePrimitive(type, value, singleQuoted);
    case 'list':
      return `[${(value as unknown[]).map((item) => printLiteral(type.item, item)).join(',')}]`;
    case 'record': {
      const fields = Object.entries(type.fields).flatMap(([name, fieldType]) => {
        const field = memberOf(value as Record<string, unknown>, name);
        return field === undefined ? [] : `${printName(name)}:${printLiteral(fieldType, field)}`;
      });
      return `{${fields.join(',')}}`;
    }
    default:
      throw notALiteral(type);
  }
}

function singleQuoted(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;
}

function notALiteral(type: SchemaType): UsageError {
  return new UsageError(`A key or a parameter cannot be ${describeType(type)}.`);
}
