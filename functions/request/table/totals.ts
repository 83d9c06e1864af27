import { InvalidRequest } from '../../contract/errors.ts';
import { quote } from '../../util/text.ts';

// A spreadsheet's totals row has the shape of a puzzle, so it is told by its label or by its sums.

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

/** Refuses a totals row. Give it each row of one table, in order. */
export class TotalsCheck {
  readonly #sums = [0, 0, 0];
  #rows = 0;
  /** The columns that no row so far has left empty. */
  #alwaysFilled: number[] | undefined;

  /** A row that holds the sums, but is labelled like the rest, is a sum by chance. */
  check(values: readonly unknown[], cells: readonly string[], label: string | undefined): void {
    if (label && IS_TOTAL.test(label)) throw totalsRow(`is labelled ${quote(label)}`);
    const filledAbove = this.#alwaysFilled ?? [...cells.keys()];
    const isFilled = (column: number): boolean => Boolean(cells[column]?.trim());
    this.#alwaysFilled = filledAbove.every(isFilled) ? filledAbove : filledAbove.filter(isFilled);
    if (this.#rows > 0 && values.every((value, at) => value === this.#sums[at])) {
      const lacksLabel = this.#rows > 1 && this.#alwaysFilled.length < filledAbove.length;
      if (lacksLabel) throw totalsRow('holds the sums of the rows above, and lacks their label');
      if (label && SAYS_TOTAL.test(label)) throw totalsRow('holds the sums of the rows above, and says so');
    }
    for (let at = 0; at < 3; at++) this.#sums[at] = Number(this.#sums[at]) + Number(values[at]);
    this.#rows++;
  }
}

function totalsRow(sign: string): InvalidRequest {
  return new InvalidRequest(`this row ${sign}, so it is a total, not a puzzle; remove it, or give it another label`);
}
