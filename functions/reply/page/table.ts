import { escapeHtml } from '../markup.ts';

// A table never scrolls sideways, since an edge could cut 86 down to 8. Where it has no room, each row takes several lines.

/** The widths, in digits, that the style sheet knows. A table that needs more than the last has no room on any screen. */
export const TABLE_WIDTHS: readonly number[] = Array.from({ length: 39 }, (_, step) => 21 + 2 * step);
/** As long as the longest seed or answer. A longer word may be broken. */
const LONGEST_WORD = 16;
const CELL_PADDING = 1.3;
const BOLD = 1.15;

export interface TableRow {
  /** The last ones may be left off. */
  readonly cells: readonly string[];
  readonly answer: number;
  readonly link: string | undefined;
}

export function renderTable(names: readonly string[], rows: readonly TableRow[]): string {
  const widths = names.map((name) => BOLD * widthOf(name));
  let answerWidth = BOLD * widthOf('Answer');
  const body = rows.map(({ cells, answer, link }) => {
    for (const [at, cell] of cells.entries()) widths[at] = Math.max(widths[at] ?? 0, widthOf(cell));
    answerWidth = Math.max(answerWidth, String(answer).length);
    const padding = cells.length < names.length ? `<td colspan="${names.length - cells.length}">` : '';
    const linked = link ? `<a href="${link}">${answer}</a>` : answer;
    return `<tr>${cells.map((cell) => renderCell('td', cell)).join('')}${padding}<td>${linked}`;
  });
  const needed = [...widths, answerWidth].reduce((sum, width) => sum + width + CELL_PADDING, 0);
  const width = TABLE_WIDTHS.find((known) => known >= needed) ?? 'wide';
  const head = [...names, 'Answer'].map((name) => renderCell('th', name)).join('');
  return `<div class="table"><table class="w-${width}"><thead><tr>${head}<tbody>${body.join('')}</table></div>`;
}

function renderCell(tag: string, text: string): string {
  const hasLongWord = text.split(/\s/).some(({ length }) => length > LONGEST_WORD);
  return `<${tag}${hasLongWord ? ' class="long"' : ''}>${escapeHtml(text)}`;
}

/** In digits, about the least width that breaks no word. Capitals, m, w and unusual characters count as wide. */
function widthOf(text: string): number {
  const widthOfWord = (word: string): number =>
    word.length > LONGEST_WORD ? LONGEST_WORD : word.length + 0.7 * word.replace(/[\d.,a-ln-vx-z_-]/g, '').length;
  return text.split(/\s/).reduce((widest, word) => Math.max(widest, widthOfWord(word)), 0);
}
