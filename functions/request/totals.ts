import { invalid } from '../contract/errors.ts';

/** The word for a total, in the languages in which spreadsheets are most used. */
const TOTAL = [
  'totals?|sums?|sub-?total|overall|summe|(?:ins)?gesamt\\w*|\\w*ergebnis|zwischensumme|somme|totaux|sous-total',
  's[uo]mm?a|som|\\w*totaal|totale|totalt|i alt|yhteensä|razem|ogółem|celkem|součet|összesen|toplam|итого?|всего|сумма',
  'разом|усього|σύνολο|合計|総計|小計|合计|总计|小计|總計|합계|총계|소계|المجموع|الإجمالي|סה"כ|कुल|รวม|tổng|jumlah|Σ',
].join('|');
const SAYS_TOTAL = new RegExp(`(?:^|[ *_(])(?:${TOTAL})(?:[ *_):：.]|$)`, 'i');

/** Finds a spreadsheet's totals row, which has the same shape as a puzzle. Give it each row of one table, in order. */
export class Totals {
  readonly #sums = [0, 0, 0];
  #rows = 0;
  #above: readonly string[] = [];

  /**
   * Throws if a row holds the sums of the rows above, and either says so or lacks the label of the row above. Neither
   * sign is enough alone: Total is also a company, and 10, 20 and 30 are ordinary sizes.
   */
  check(values: readonly unknown[], cells: readonly string[]): void {
    const [rows, above] = [this.#rows++, this.#above];
    let sums = 0;
    for (let at = 0; at < 3; at++) {
      if (values[at] === this.#sums[at] && values[at] !== 0) sums++;
      this.#sums[at] = Number(this.#sums[at]) + Number(values[at]);
    }
    this.#above = cells;
    if (sums === 0) return;
    const holdsAllSums = values.every((value, at) => 2 * Number(value) === this.#sums[at]);
    const saysTotal = (cell: string, at: number): boolean => cell !== above[at] && SAYS_TOTAL.test(cell);
    const lacksLabel = (cell: string, at: number): boolean => cell.trim() !== '' && !cells[at]?.trim();
    // Seeds are not always summed, so with the word "total", one sum is enough.
    const isLabelled = (rows > 1 || holdsAllSums) && cells.some(saysTotal);
    if (!isLabelled && !(rows > 1 && holdsAllSums && above.some(lacksLabel))) return;
    const advice = 'remove it or, if it is a puzzle, give it another label';
    throw invalid('row', 'this row holds the sums of the rows above, so it looks like a total', advice);
  }
}
