import { InvalidRequest } from '../../contract/errors.ts';
import { quote } from '../../util/text.ts';
import type { Line } from '../split/lines.ts';
import { normalize } from '../values/characters.ts';
import { ambiguousSeedWarning, fieldsMentioned, isMisspelt } from '../values/names.ts';
import type { Warnings } from '../values/warnings.ts';
import { checkColumnOrder, orderOf } from './column-order.ts';
import type { TextRecord } from './record.ts';
import { type Header, NO_HEADER, type Row } from './row.ts';
import { mayBeDamagedRow } from './skipped-lines.ts';

/**
 * In a long run of titles and comments, only the lines nearest to the next puzzle are checked. At least this many are
 * checked, and at most twice as many.
 */
const SKIPPED_LINES_CHECKED = 100;
const NAMED_NUMBER = /^\s*([^\s\d#,;:=]+)[\s,;:=]+\d+\s*$/;

const MAY_BE_ROW = 'was skipped as a comment, but could be a row; put its first cell in quotes, or remove the line';
const MAY_BE_PUZZLE = 'was skipped, but may start a puzzle; name its W, H and seed, or start these lines with #';
const MAY_BE_HEADING = 'is below the header, but was skipped as a title; if it is a row, give it its W, H and seed';
const IS_TOO_WIDE = 'has more cells than its header, so its values may have shifted; remove the extra separators';

/**
 * Checks each record for signs that it was classified wrongly. The checker warns when the reader had to guess. It
 * refuses a skipped line that contradicts how the puzzles were read.
 * A title or comment is judged only once the next record is known. For example, the title `seed first` matters above
 * bare numbers, but not above a header.
 */
export class RecordChecker {
  readonly #warnings: Warnings;
  /** The titles and comments since the last puzzle or header. */
  #skipped: Line[] = [];
  /**
   * A skipped title that looks like a value with a misspelt name, such as `Widht = 9`. Such a title might be a real
   * note, as `Weight = 9` is. So the title is refused only if a later puzzle of named values is incomplete.
   */
  #misspelt: Line | undefined;

  constructor(warnings: Warnings) {
    this.#warnings = warnings;
  }

  /** Checks the next record. `start` is the line that it starts on, and `header` is the header in force. */
  check(record: TextRecord, start: Line, header: Header, noPuzzleYet: boolean): void {
    const { kind } = record;
    if (kind === 'title') this.#remember(start);
    else if (kind === 'comment') this.checkComment(start, header, true);
    else if (kind !== 'blank' && kind !== 'invalid' && this.#skipped.length > 0) {
      this.#checkForLostPuzzle(kind);
      if (kind === 'row') for (const skipped of this.#skipped) this.#checkOrder(skipped, record, noPuzzleYet);
      this.#skipped = [];
    }
    // A title below a header may be a damaged row, so warn about it. Such a title is often just a heading, so the
    // warning does not fail `--strict`.
    if (kind === 'title' && header !== NO_HEADER) this.#warn(start, MAY_BE_HEADING, { failsStrict: false });
    if (kind === 'row' && record.cells.length > record.header.names.length) this.#warn(start, IS_TOO_WIDE);
    if (kind === 'header') this.#checkSeedName(record.header);
    if (kind === 'named' && !record.isComplete && this.#misspelt) {
      throw refusal(
        this.#misspelt,
        `was skipped, and the puzzle at line ${start.number} lacks a value`,
        'check how the names are spelt',
      );
    }
  }

  checkComment(comment: Line, header: Header, mayNameColumns: boolean): void {
    if (mayBeDamagedRow(comment.line, header)) this.#warn(comment, MAY_BE_ROW);
    else if (mayNameColumns) this.#remember(comment);
  }

  #remember({ line, number }: Line): void {
    this.#skipped.push({ line, number });
    if (this.#skipped.length > 2 * SKIPPED_LINES_CHECKED) this.#skipped = this.#skipped.slice(SKIPPED_LINES_CHECKED);
  }

  /** Checks whether the skipped titles are really a puzzle on three lines, with a name that is misspelt or missing. */
  #checkForLostPuzzle(next: TextRecord['kind']): void {
    const values = this.#skipped.filter((skipped) => nameOfNumber(skipped));
    const [first] = values;
    if (!first) return;
    this.#misspelt = values.find((value) => isMisspelt(nameOfNumber(value)));
    const namesTwoFields = new Set(values.flatMap(({ line }) => fieldsMentioned(line))).size >= 2;
    if (namesTwoFields && (next === 'named' || next === 'json line')) {
      throw refusal(first, 'starts a puzzle that lacks one of W, H and seed', 'check how its names are spelt');
    }
    // Warn if the skipped lines name two of W, H and seed, or if three of the lines hold a name and a number. Above a
    // header, require both signs, since notes such as `Version: 2` are usual there.
    const signs = [namesTwoFields, values.length >= 3];
    if (next === 'header' ? signs.every(Boolean) : signs.some(Boolean)) this.#warn(first, MAY_BE_PUZZLE);
  }

  #checkSeedName({ line, names, columns }: Header): void {
    const warning = ambiguousSeedWarning(names[columns[2]] ?? '', names);
    if (warning) this.#warnings.add(() => `line ${line}: ${warning}`);
  }

  #checkOrder(skipped: Line, row: Row, noPuzzleYet: boolean): void {
    const finding = checkColumnOrder(skipped.line, row, noPuzzleYet);
    if (finding === 'harmless') return;
    if (finding !== 'warning') throw refusal(skipped, finding.refusal, finding.advice);
    const order = orderOf(row.header).join(', ');
    this.#warn(skipped, `was skipped, and the order ${order} was assumed; to be sure, use a header with those names`);
  }

  #warn({ line, number }: Line, warning: string, options?: { failsStrict: boolean }): void {
    this.#warnings.add(() => `line ${number}: ${quote(line)} ${warning}`, options);
  }
}

/** Returns the name in a line such as `Version: 2`, or an empty string if the line has another form. */
function nameOfNumber({ line }: Line): string {
  return NAMED_NUMBER.exec(normalize(line))?.[1] ?? '';
}

function refusal({ line, number }: Line, summary: string, advice: string): InvalidRequest {
  return new InvalidRequest(`${quote(line)} ${summary}`, { advice }).at(`line ${number}`, line);
}
