import { messageOf, quote, UsageError, ValidationError } from '@strolch/errors';
import { Ajv, type ErrorObject } from 'ajv';
import addFormats from 'ajv-formats';

/** Throws a `ValidationError` that names the field. It fills in the schema's defaults. */
export type Validator = (value: unknown) => void;

export interface ValidatorOptions {
  /** What an error calls the value as a whole. */
  readonly subject?: string | undefined;
  /** Converts text to the types that the schema asks for, as is needed for a URL's query. */
  readonly fromText?: boolean | undefined;
}

const instances = new Map<boolean, Ajv>();

export function compileValidator(
  schema: object,
  { subject = 'argument', fromText = false }: ValidatorOptions = {},
): Validator {
  let ajv = instances.get(fromText);
  if (!ajv) {
    const coerceTypes = fromText && 'array';
    ajv = new Ajv({
      strict: false,
      strictNumbers: true,
      useDefaults: true,
      verbose: true,
      addUsedSchema: false,
      coerceTypes,
    });
    instances.set(fromText, addFormats.default(ajv));
  }
  try {
    const validate = ajv.compile(schema);
    return (value) => {
      if (!validate(value)) throw explain(validate.errors!.at(-1)!, subject);
    };
  } catch (cause) {
    throw new UsageError(`The schema of the ${subject} is not valid: ${messageOf(cause)}`, { cause });
  }
}

function explain({ instancePath, keyword, params, message, data }: ErrorObject, subject: string): ValidationError {
  const path = instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const { missingProperty, additionalProperty, allowedValues } = params as Record<string, unknown>;
  const key = missingProperty ?? additionalProperty;
  const field = [...path, ...(typeof key === 'string' ? [key] : [])].join('.') || subject;
  // A secret that was refused must not come back in a message, which may be logged.
  const given = /password|secret|token/i.test(field) ? '' : `, but got ${quote(data)}`;
  let problem = `It ${message ?? 'is not valid'}${given}`;
  if (keyword === 'required') problem = 'A value is required';
  else if (keyword === 'additionalProperties') problem = 'There is no such field';
  else if (keyword === 'anyOf') problem = `It has none of the allowed forms${given}`;
  else if (Array.isArray(allowedValues)) problem = `It must be one of ${allowedValues.map(quote).join(', ')}${given}`;
  return new ValidationError(`${field}: ${problem}.`, { field });
}
