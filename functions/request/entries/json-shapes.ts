import { INPUTS_PREFIX } from '../../contract/constants.ts';
import { InvalidRequest } from '../../contract/errors.ts';
import { asObject, isObject } from '../../util/json-object.ts';
import { quote } from '../../util/text.ts';
import { type Fields, fieldNamed, namesPuzzle, PUZZLE_FIELDS } from '../values/fields.ts';
import { nameOf, SEEDED_NAMES } from '../values/names.ts';

// This file recognises JSON that is not a request, so that the error can say what it is instead.

const WRITE_RECORDS = 'write a list with one object for each puzzle (in pandas, export with orient="records")';

/**
 * In place of a large message, Amazon's extended SQS clients send a pointer to S3. The pointer is a list that starts
 * with one of these class names. Older clients use the second name.
 */
const S3_POINTERS: unknown[] = [
  'software.amazon.payloadoffloading.PayloadS3Pointer',
  'com.amazon.sqs.javamessaging.MessageS3Pointer',
];

export function pointerError(document: unknown): InvalidRequest | undefined {
  if (!Array.isArray(document) || !S3_POINTERS.includes(document[0])) return undefined;
  return new InvalidRequest("this is a pointer to S3 from Amazon's extended SQS client, which is not followed", {
    advice: `upload a large request under ${INPUTS_PREFIX} instead`,
  });
}

/** Returns an error that says what to change, if the JSON holds puzzles in a shape that we do not accept. */
export function shapeError(document: unknown, fields: Fields): InvalidRequest | undefined {
  const error = (summary: string, advice: string): InvalidRequest =>
    new InvalidRequest(summary, { field: 'W', advice });
  // pandas calls unnamed columns "0", "1" and "2".
  const columns = namesPuzzle(fields)
    ? [fields.W, fields.H, fields.seed]
    : [0, 1, 2].map((key) => asObject(document)[key]);
  const isColumn = (value: unknown): boolean => typeof value === 'object' && value !== null && !holdsPuzzles(value);
  if (columns.every(isColumn)) return error('the JSON holds a table column by column', WRITE_RECORDS);
  if (namesPuzzle(fields)) return undefined;
  const [key, value] = firstEntries(document).find(([, inner]) => holdsPuzzles(inner)) ?? [];
  if (key === undefined) return undefined;
  if (!Array.isArray(value))
    return error(`a puzzle stands under the key ${quote(key)}`, `send it alone, or ${WRITE_RECORDS}`);
  // Do not advise renaming the key to "puzzles" here. If the sender did so, the rows would be read in the order W, H,
  // seed, whatever `columns` says.
  if (Array.isArray(asObject(document).columns))
    return error('the JSON keeps its columns apart from its rows', WRITE_RECORDS);
  return error(`the list of puzzles stands under the key ${quote(key)}`, 'call that key "puzzles"');
}

/** Whether a value is a puzzle, or a list whose first item is a puzzle. */
function holdsPuzzles(value: unknown): boolean {
  const item: unknown = Array.isArray(value) ? value[0] : value;
  if (Array.isArray(item)) return item.length >= 3;
  const keys = firstEntries(item).map(([key]) => fieldNamed(key) ?? nameOf(key)?.field);
  return keys.includes('xTolls') || SEEDED_NAMES.every((name) => keys.includes(name));
}

/** Returns an object's first 100 entries, which are enough to recognise its shape. */
function firstEntries(value: unknown): [string, unknown][] {
  const object = asObject(value);
  return Object.keys(object)
    .slice(0, 100)
    .map((key) => [key, object[key]]);
}

/**
 * Whether a value was plainly not meant as a request: an object, or a list of objects, with none of a request's keys.
 */
export function holdsNoPuzzle(value: unknown): boolean {
  const isForeign = (item: unknown): boolean => isObject(item) && !Object.keys(item).some(isKeyOfPuzzles);
  return Array.isArray(value) ? value.length > 0 && value.every(isForeign) : isForeign(value) && !shapeError(value, {});
}

function isKeyOfPuzzles(key: string): boolean {
  return PUZZLE_FIELDS.some((field) => field === fieldNamed(key)) || key === 'Items' || nameOf(key)?.field === 'seed';
}
