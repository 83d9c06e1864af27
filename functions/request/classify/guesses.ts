import { InvalidRequest } from '../../contract/errors.ts';
import { quote } from '../../util/text.ts';
import type { LookAhead } from '../split/lines.ts';
import { normalize } from '../values/characters.ts';
import { fieldsMentioned } from '../values/names.ts';
import type { Warnings } from '../values/warnings.ts';
import { orderOf, verdictOn } from './column-order.ts';
import type { Header, Row } from './row.ts';
import { mayBeDamagedRow } from './skipped-lines.ts';

interface Line {
  readonly line: string;
  readonly number: number;
}

/** At least this many titles and comments are judged: those nearest to the puzzle. */
const SKIPPED_LINES_CHECKED = 100;
const NAMED_NUMBER = /^\s*[^\s\d#,;:=]+[\s,;:=]+\d+\s*$/;

const MAY_BE_ROW = 'was skipped as a comment, but could be a row; put its first cell in quotes, or remove the line';
const MAY_BE_PUZZLE = 'was skipped, but may start a puzzle; name its W, H and seed, or start these lines with #';
const IS_TOO_WIDE = 'has more cells than its header, so its values may have shifted; remove the extra separators';

/**
 * Hears of each line that the reader takes or skips, and warns where that was a guess. Whether a title or a comment matters
 * depends on what follows: `seed first` does above bare numbers, but not above a header. So each one waits for that.
 */
export class Doubts {
  #headings: Line[] = [];
  readonly #warnings: Warnings;

  constructor(warnings: Warnings) {
    this.#warnings = warnings;
  }

  sawTitle({ line, number }: LookAhead): void {
    if (this.#headings.push({ line, number }) > 2 * SKIPPED_LINES_CHECKED)
      this.#headings = this.#headings.slice(SKIPPED_LINES_CHECKED);
  }

  sawComment(comment: LookAhead, header: Header, mayNameColumns: boolean): void {
    if (mayBeDamagedRow(comment.line, header)) this.#warn(comment, MAY_BE_ROW);
    else if (mayNameColumns) this.sawTitle(comment);
  }

  /** A puzzle or a header. A line above it that contradicts it is refused. */
  sawNext(next: Row | { readonly kind: 'header' | 'fields' | 'document' }, start: LookAhead, isFirst: boolean): void {
    if (this.#headings.length > 0) {
      const lost = lostPuzzleIn(this.#headings, next.kind);
      if (lost) this.#warn(lost, MAY_BE_PUZZLE);
      if (next.kind === 'row') for (const heading of this.#headings) this.#judge(heading, next, isFirst);
      this.#headings = [];
    }
    if (next.kind === 'row' && next.cells.length > next.header.names.length) this.#warn(start, IS_TOO_WIDE);
  }

  #judge(heading: Line, row: Row, isFirst: boolean): void {
    const verdict = verdictOn(heading.line, row, isFirst);
    if (verdict === 'harmless') return;
    if (verdict !== 'doubtful') throw refusalOf(heading, verdict.refusal);
    const order = orderOf(row.header).join(', ');
    this.#warn(heading, `was skipped, and the order ${order} was assumed; to be sure, use a header with those names`);
  }

  #warn({ line, number }: Line, doubt: string): void {
    this.#warnings.add(() => `line ${number}: ${quote(line)} ${doubt}`);
  }
}

/** A puzzle on three lines, with a name that is misspelt or missing, looks like titles. This finds its first line. */
function lostPuzzleIn(headings: readonly Line[], next: string): Line | undefined {
  const values = headings.filter(({ line }) => NAMED_NUMBER.test(normalize(line)));
  const known = new Set(values.flatMap(({ line }) => fieldsMentioned(line))).size;
  const [first] = values;
  if (first && known >= 2 && next === 'fields') {
    throw refusalOf(first, 'starts a puzzle that lacks one of W, H and seed; check how its names are spelt');
  }
  // Notes such as `Version: 2` are usual above a header, so there it takes both signs.
  const signs = [known >= 2, values.length >= 3];
  return (next === 'header' ? signs.every(Boolean) : signs.some(Boolean)) ? first : undefined;
}

function refusalOf({ line, number }: Line, cause: string): InvalidRequest {
  return new InvalidRequest(`${quote(line)} ${cause}`).at(`line ${number}`, line);
}
