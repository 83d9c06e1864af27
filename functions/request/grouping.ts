import { InvalidRequest } from '../contract/errors.ts';
import { MAX_LISTED_ERRORS } from '../contract/limits.ts';
import { visible } from './characters.ts';
import type { Line } from './lines.ts';
import { SEEDED_NAMES, type SeededName } from './names.ts';
import { groupingMarkOf, toNumber } from './number.ts';
import { describe } from './schema.ts';

/** A number such as `1.000`, which was read as a thousand. */
interface Doubt extends Line {
  readonly cell: string;
  readonly field: SeededName;
  readonly mark: string;
}

/** Reads one table's numbers that are not plain digits. `1.000` stands only if another number proves it to be grouped. */
export class Grouping {
  readonly #provedMarks = new Set<string>();
  readonly #doubts: Doubt[] = [];

  /** Returns a cell's number, or else its text. `position` is 0 for W, 1 for H and 2 for the seed. */
  read(cell: string | undefined, position: number, { text, number }: Line): unknown {
    if (cell === undefined) return undefined;
    const { mark, isProof } = groupingMarkOf(cell) ?? {};
    // A file that has to quote its commas does not use them as decimal marks, so `"1,500"` is grouped.
    if (mark && (isProof || (/,(?!000)/.test(cell) && /",|,"/.test(text)))) this.#provedMarks.add(mark);
    else if (mark && this.#mayList(mark, number))
      this.#doubts.push({ text, number, cell, field: SEEDED_NAMES[position] ?? 'W', mark });
    return toNumber(visible(cell).trim(), true);
  }

  /** Calls `refuse` for each row whose number the table has not proved to be grouped. */
  settle(refuse: (error: unknown, line: Line) => void): void {
    for (const doubt of this.#doubts) {
      const { cell, field, mark } = doubt;
      if (this.#provedMarks.size === 1 && this.#provedMarks.has(mark)) continue;
      refuse(new InvalidRequest(`${field} is ${describe(cell.trim())}`, { kind: 'value', field }), doubt);
    }
  }

  /** One doubt is enough for a row, and for each mark no more are needed than an error can list. */
  #mayList(mark: string, lineNumber: number): boolean {
    const same = this.#doubts.filter((doubt) => doubt.mark === mark);
    return same.length <= MAX_LISTED_ERRORS && same.at(-1)?.number !== lineNumber;
  }
}
