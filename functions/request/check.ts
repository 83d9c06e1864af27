import * as v from 'valibot';
import { invalid } from '../contract/errors.ts';
import { quote } from '../util/text.ts';
import { doubtAbout } from './number.ts';

/** Checks a value against a schema. If it fails, the error names the field, the value and what is allowed. */
export function check<T>(schema: v.GenericSchema<T>, value: unknown, name?: string): T {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path, input, message }] = result.issues;
  const [outer, index] = path ?? [];
  const field = name ?? String(outer?.key);
  const summary = `${field}${index ? `[${index.key}]` : ''} is ${describe(path ? path.at(-1)?.value : input)}`;
  throw invalid('value', summary, `it must be ${message}`, field);
}

/** Shows a bad value in an error, with the reason if it looks like a good one. */
export function describe(value: unknown): string {
  if (value === undefined || value === '') return value === '' ? 'empty' : 'missing';
  if (typeof value === 'bigint') return `${quote(value)}, which is a BigInt (convert it with Number())`;
  const doubt = typeof value === 'string' && doubtAbout(value);
  return doubt ? `${quote(value)}, which ${doubt}` : quote(value);
}
