import { InvalidRequest } from '../../contract/errors.ts';
import { quote } from '../../util/text.ts';
import type { Row } from '../classify/row.ts';
import { normalize } from '../values/characters.ts';

// A spreadsheet's totals row has the same shape as a puzzle. This file recognises such a row by its label, or because
// its values are the sums of the other rows.

const TOTAL = [
  'total|totals|sum|sums|subtotal|sub-total|grand total|overall',
  'summe|gesamt|gesamtsumme|insgesamt|ergebnis|gesamtergebnis|zwischensumme|teilergebnis',
  'somme|totaux|total général|sous-total|suma|total general|soma|total geral|somma|totale|totale complessivo|subtotale',
  'som|totaal|eindtotaal|subtotaal|summa|totalt|totalsumma|i alt|hovedtotal|totalsum|yhteensä|kaikki yhteensä',
  'razem|ogółem|suma końcowa|celkem|součet|celkový součet|összesen|összeg|végösszeg|toplam|genel toplam',
  'итого|итог|всего|сумма|общий итог|разом|усього|підсумок|σύνολο|άθροισμα|γενικό άθροισμα',
  '合計|総計|小計|集計|合计|总计|小计|汇总|總計|加總|합계|총합계|총계|소계|요약',
  'المجموع|الإجمالي|المجموع الكلي|סה"+כ|סה״כ|סכום כולל|कुल|कुल योग|รวม|ผลรวม|tổng|tổng cộng|jumlah|Σ|∑',
].join('|');

const IS_TOTAL = new RegExp(`^[*_(]{0,3}(?:${TOTAL})[*_):：. ]{0,5}$`, 'i');
const SAYS_TOTAL = new RegExp(`(?:^| )(?:${TOTAL})(?:[ :]|$)`, 'i');

const MAY_BE_TOTAL = 'but has an id of its own and holds no sums, so it was solved; if it is a total, remove it';

/** Refuses a totals row. Call `check` with each row of one table, in order. */
export class TotalsCheck {
  readonly #warn: (warning: string) => void;
  readonly #sums = [0, 0, 0];
  #rows = 0;
  /** The columns that no row so far has left empty. */
  #alwaysFilled: number[] | undefined;
  /**
   * The values of the first row, if that row is labelled as a total. `check` throws if the rows below add up to these
   * values.
   */
  #top: readonly unknown[] | undefined;

  constructor(warn: (warning: string) => void) {
    this.#warn = warn;
  }

  /**
   * Throws if the row is a total. `values` are the row's W, H and seed, and `label` is its first cell that holds a
   * word.
   * If a row holds the sums of the rows above but has an ordinary label, as they do, the match is taken for a
   * coincidence.
   */
  check(values: readonly unknown[], row: Row, label: string | undefined): void {
    const filledAbove = this.#alwaysFilled ?? [...row.cells.keys()];
    const isFilled = (column: number): boolean => Boolean(row.cells[column]?.trim());
    this.#alwaysFilled = filledAbove.every(isFilled) ? filledAbove : filledAbove.filter(isFilled);
    const holdsSums = this.#rows > 0 && values.every((value, at) => value === this.#sums[at]);

    if (label && IS_TOTAL.test(label)) {
      // The label alone is not proof, since Total is also a company, and Somme a place.
      if (holdsSums || this.#hasOtherSign(values) || !this.#hasId(row)) throw totalsRow(`is labelled ${quote(label)}`);
      this.#warn(`this row is labelled ${quote(label)}, ${MAY_BE_TOTAL}`);
      if (this.#rows === 0) this.#top = values;
    } else if (holdsSums) {
      const lacksLabel = this.#rows > 1 && this.#alwaysFilled.length < filledAbove.length;
      if (lacksLabel) throw totalsRow('holds the sums of the rows above, and lacks their label');
      if (label && SAYS_TOTAL.test(label)) throw totalsRow('holds the sums of the rows above, and says so');
    }
    for (let at = 0; at < 3; at++) this.#sums[at] = Number(this.#sums[at]) + Number(values[at]);
    this.#rows++;
    if (this.#top?.every((value, at) => 2 * Number(value) === this.#sums[at])) {
      throw new InvalidRequest(
        "the rows down to this one add up to the table's first row, which is labelled as a total",
        { advice: 'remove that row' },
      );
    }
  }

  /**
   * Whether the values give another sign of a total, besides the label. Either a value is not a number (an empty cell,
   * for example), or a value is the sum of two or more rows above it.
   */
  #hasOtherSign(values: readonly unknown[]): boolean {
    return values.some(
      (value, at) => typeof value !== 'number' || (this.#rows > 1 && value > 0 && value === this.#sums[at]),
    );
  }

  #hasId({ cells, header }: Row): boolean {
    const isId = (cell: string): boolean => /[\p{L}\p{N}]/u.test(cell) && !IS_TOTAL.test(normalize(cell).trim());
    return (this.#alwaysFilled ?? []).some((column) => !header.columns.includes(column) && isId(cells[column] ?? ''));
  }
}

function totalsRow(sign: string): InvalidRequest {
  return new InvalidRequest(`this row ${sign}, so it is a total, not a puzzle`, {
    advice: 'remove it, or give it another label',
  });
}
