import { InvalidRequest, invalid, noPuzzle } from '../contract/errors.ts';
import { MAX_ROW_LENGTH } from '../contract/limits.ts';
import type { Puzzle } from '../solver/solve.ts';
import { asObject, digitsOf, isObject, type JsonObject } from '../util/json-object.ts';
import { stringifyJson } from '../util/json-text.ts';
import { quote } from '../util/text.ts';
import { isPuzzleKey, keyNamed, mentions, SEEDED_NAMES } from './names.ts';
import { checkObject, fieldsOf, puzzleOf, puzzleOfValues, type Shape, shapeOf } from './puzzle.ts';
import { type RequestBuilder, rowTooLong, type Table } from './request.ts';
import { SETTING_NAMES } from './settings.ts';

const WRITE_RECORDS = 'write a list with one object for each puzzle (in pandas, export with orient="records")';

/** Reads a JSON value, which is one puzzle or a batch. */
export function readJson(value: unknown, request: RequestBuilder): void {
  request.hasKeys = true;
  if (Array.isArray(value)) {
    // A list is a batch, unless it starts with a single value: `[9, 10, 86]` is one puzzle.
    const isTriple = value.length > 0 && typeof value[0] !== 'object';
    return isTriple ? readItem(value, request) : readList('puzzles', value, request);
  }
  const object = checkObject(value);
  const shape = shapeOf(object);
  const hasPuzzle = shape.known.some(isPuzzleKey);
  // A Step Functions Distributed Map sends a batch as `Items`, with its settings in `BatchInput`.
  const hasItems = Array.isArray(object.Items) && !hasPuzzle;
  if (!hasItems && !shape.known.includes('puzzles')) return readOnePuzzle(object, request);

  const fields = fieldsOf(object, shape);
  request.addSettings(fields);
  request.addSettings(fieldsOf(asObject(object.BatchInput)));
  if (hasPuzzle) throw invalid('shape', 'a puzzle stands beside puzzles', 'move it into the list');
  if (hasItems && 'puzzles' in fields) throw invalid('shape', 'there are two lists, puzzles and Items', 'give one');
  const list = hasItems ? object.Items : fields.puzzles;
  if (!Array.isArray(list)) throw invalid('shape', `puzzles is ${quote(list)}`, 'it must be a JSON list');
  const namesKey = list.some(Array.isArray) && shape.keys.find((key) => isListOfNames(object[key]));
  if (namesKey) throw invalid('shape', `${quote(namesKey)} may name the columns, apart from the rows`, WRITE_RECORDS);
  readList(hasItems ? 'Items' : 'puzzles', list, request);
}

function readList(name: 'puzzles' | 'Items', items: readonly unknown[], request: RequestBuilder): void {
  if (items.length === 0) throw noPuzzle('the list is empty');
  request.isBatch = true;
  for (const [index, item] of items.entries())
    if (name === 'puzzles' || !isEmptyRow(item)) request.attempt(() => readItem(item, request), `${name}[${index}]`);
}

/** Reads an object that stands alone. If it is refused, it may be a batch in another shape, and the error says so. */
function readOnePuzzle(object: JsonObject, request: RequestBuilder): void {
  try {
    readItem(object, request);
  } catch (error) {
    throw (error instanceof InvalidRequest && error.field === 'W' && otherShape(object)) || error;
  }
}

function readItem(item: unknown, request: RequestBuilder): void {
  if (Array.isArray(item)) {
    if (item.length === 3) return request.add(puzzleOfValues(item));
    throw invalid(
      'shape',
      `found a list of ${item.length}`,
      'as a list, a puzzle is [W, H, seed], such as [9, 10, 86]',
    );
  }
  const object = checkObject(item);
  const shape = shapeOf(object);
  const fields = fieldsOf(object, shape);
  request.addSettings(fields);
  if ('puzzles' in fields)
    throw invalid('shape', 'a batch cannot hold another batch', 'put all the puzzles in one list');
  const puzzle = puzzleOf(object, shape, fields);
  if (!request.keepsColumns) return request.add(puzzle);
  shape.table ??= tableOf(shape, puzzle);
  const { table } = shape;
  if (table.columns.length === 3) return request.add(puzzle);
  const cells = table.columns.map((key, at) =>
    table.puzzleColumns.includes(at) ? '' : cellOf(object[key], request.settings.keepColumns),
  );
  if (cells.reduce((sum, { length }) => sum + length, 0) > MAX_ROW_LENGTH) throw rowTooLong();
  request.add(puzzle, table, cells);
}

/** Returns an object's keys as a table's columns. Settings are left out, and toll lists become W, H and seed. */
function tableOf({ keys, known, puzzleColumns = [] }: Shape, puzzle: Puzzle): Table {
  const isListed = 'xTolls' in puzzle;
  const puzzleKeys = isListed ? SEEDED_NAMES : puzzleColumns.map((at) => keys[at] as string);
  const columns = isListed
    ? [...keys.filter((_, at) => !known[at]), ...SEEDED_NAMES]
    : keys.filter((_, at) => !SETTING_NAMES.some((name) => name === known[at]));
  return { columns, puzzleColumns: puzzleKeys.map((key) => columns.indexOf(key)) };
}

/**
 * Returns a value as a cell. Lambda itself parses the payload of a direct invoke, and rounds its long numbers. Such a
 * number is never returned: it is refused if the sender asked for columns, and otherwise its cell is left empty.
 */
function cellOf(value: unknown, wasAskedFor: boolean | undefined): string {
  if (typeof value === 'string') return digitsOf(value) ?? value;
  try {
    if (!holdsRoundedNumber(value)) return value === null ? '' : stringifyJson(value);
  } catch {
    throw invalid('shape', 'a value is nested too deeply to be kept', 'send it as a string');
  }
  if (!wasAskedFor) return '';
  throw invalid(
    'shape',
    'a number has too many digits to come back whole',
    'send it, or the whole request, as a string',
  );
}

function holdsRoundedNumber(value: unknown): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return typeof value === 'object' && Object.values(asObject(value)).some(holdsRoundedNumber);
}

/** Whether all of an item's values are empty. That is how a Distributed Map sends a spreadsheet's empty row. */
function isEmptyRow(item: unknown): boolean {
  const cells = Object.values(asObject(item));
  return cells.length > 0 && cells.every((cell) => typeof cell === 'string' && cell.trim() === '');
}

function isListOfNames(value: unknown): boolean {
  return Array.isArray(value) && value.length >= 3 && value.every((name) => typeof name === 'string');
}

/** Returns an error that says what to change, if an object holds puzzles in a shape that is not read. */
function otherShape(object: JsonObject): InvalidRequest | undefined {
  const entries = Object.keys(object)
    .slice(0, 100)
    .map((key) => [key, object[key]] as const);
  const isColumn = ([key, value]: (typeof entries)[number]): boolean =>
    typeof value === 'object' && value !== null && (mentions(key).length === 1 || /^[012]$/.test(key));
  if (entries.filter(isColumn).length >= 3 || entries.some(([, value]) => isListOfNames(value)))
    return invalid('shape', 'the JSON keeps its columns apart from its rows', WRITE_RECORDS);
  const looksLikePuzzle = (item: unknown): boolean => (Array.isArray(item) ? item.length >= 3 : hasKeyOfPuzzle(item));
  const [key] = entries.find(([, value]) => looksLikePuzzle(Array.isArray(value) ? value[0] : value)) ?? [];
  if (key === undefined) return undefined;
  return invalid(
    'shape',
    `the puzzles stand under the key ${quote(key)}`,
    'send them alone, or as a list called "puzzles"',
  );
}

/** Whether a value was plainly not meant as a request: it is an object, or a list of them, with no key of a request. */
export function holdsNoPuzzle(value: unknown): boolean {
  const isForeign = (item: unknown): boolean => isObject(item) && !hasKeyOfPuzzle(item) && !otherShape(item);
  return Array.isArray(value) ? value.length > 0 && value.every(isForeign) : isForeign(value);
}

function hasKeyOfPuzzle(item: unknown): boolean {
  const isKnown = (key: string): boolean =>
    isPuzzleKey(keyNamed(key)) || keyNamed(key) === 'puzzles' || key === 'Items' || mentions(key).includes('seed');
  return isObject(item) && Object.keys(item).some(isKnown);
}
