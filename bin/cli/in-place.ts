import { readFileSync, statSync } from 'node:fs';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { ownLayout } from '../../functions/reply/csv-layout.ts';
import { FORMATS, type NamedFormat } from '../../functions/reply/formats.ts';
import {
  bestNames,
  fieldNamed,
  hasTitlesOrComments,
  nameOf,
  type Reader,
  type SolveRequest,
} from '../../functions/request/index.ts';
import { quote } from '../../functions/util/text.ts';

// The answers may replace the input, but not at the cost of the user's own data.

/** It compares the bytes, so it sees through links, redirections and `cat t.csv |` alike. */
export function holdsInput(output: string, input: Uint8Array | string): boolean {
  try {
    const file = statSync(output);
    return (
      typeof input !== 'string' && file.isFile() && file.size === input.length && readFileSync(output).equals(input)
    );
  } catch {
    // What cannot be read was not the input.
    return false;
  }
}

/** Refuses to lose the user's data, and warns of anything else that goes. `request` was read with its columns kept. */
export function checkReplacingInput(
  input: Uint8Array | string,
  reader: Reader,
  request: SolveRequest,
  format: NamedFormat,
): void {
  const keepsPuzzles = format === FORMATS.csv || format === FORMATS.json;
  const key = firstOwnKey(reader);
  const loss = [
    format === FORMATS.csv && ownLayout(request).warning && 'columns, which are too many for CSV,',
    !keepsPuzzles && request.kept.tables.length > 0 && 'other columns',
    request.listedTolls > 0 && 'listed tolls',
    key !== undefined && `key ${quote(key)}`,
  ].find(Boolean);
  if (loss)
    throw new InvalidRequest(`the output file holds the input, whose ${loss} would be lost; choose another --output`);

  const warn = (what: string): void => request.warnings.add(() => `the answers replace the input, without its ${what}`);
  if (!keepsPuzzles) warn('puzzles');
  else if (hasTitlesOrComments(input)) warn('titles and comments');
}

/** A key that names no field, or that stands beside a better name for the same one. */
function firstOwnKey(reader: Reader): string | undefined {
  const keys = new Set<string>();
  for (const [key] of reader.pairs()) keys.add(key);
  const names = [...keys].map(nameOf);
  const best = bestNames(names).flat();
  return [...keys].find((key, at) => !fieldNamed(key) && !best.includes(at));
}
