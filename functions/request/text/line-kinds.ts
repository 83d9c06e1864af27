import { InvalidRequest } from '../../contract/errors.ts';
import { lazy } from '../../util/lazy.ts';
import { show } from '../../util/text.ts';
import { cutLoosely } from './cells.ts';
import { columnsIn, type Header, NO_HEADER } from './header.ts';

// The lines that are skipped. Each test errs towards keeping a line, or refusing it.

const CONTENT = /[^\s,;|"]/;
const RULE = /--|==/;
const NOT_OF_A_RULE = /[^\s,;|:=+-]/;

/** Empty cells, or the dashes under a header. */
export function isBlank(line: string): boolean {
  return !CONTENT.test(line) || (!NOT_OF_A_RULE.test(line) && RULE.test(line));
}

const STARTS_WITH_HASH = /^\s*"?#/;
const STARTS_WITH_DIGIT = /^\s*"?\d/;
/** One word with a number in the next cell is a row, whether the word is a tag or a spreadsheet's error. */
const HASHED_CELL_THEN_NUMBER = /^\s*"?#[^\s\d,;]{2,12}(?:0!)?[,;\t]"?\d/;

export function isComment(line: string, header: Header): boolean {
  if (!STARTS_WITH_HASH.test(line) || HASHED_CELL_THEN_NUMBER.test(line)) return false;
  const values = cutLoosely(line.replace('#', ' '));
  if (header === NO_HEADER && values.length === 3 && columnsIn(values)?.some((column, at) => column !== at)) {
    throw new InvalidRequest('this comment names W, H and seed in another order; remove the # to make it a header');
  }
  // Under a first column of free text, `#1,9,10,86` is as likely a row as a comment.
  const cells = header.delimiter && !header.columns.includes(0) ? line.split(header.delimiter) : [];
  if (cells.length >= header.width && header.columns.every((column) => STARTS_WITH_DIGIT.test(cells[column] ?? ''))) {
    throw new InvalidRequest(`${show(line)} could be a comment or a row; remove the line or its #`);
  }
  return true;
}

const DELIMITER = /[,;|\t]/;
const NAME = /^(?:w|h|seed)$/i;
const HEIGHT_BEFORE_WIDTH = /\bheight\W+width\b/i;
const DATE_OR_TIME = /\b(?:\d{4}[-/.]\d\d[-/.]\d\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d(?::\d\d)?)\b/g;
const STARTS_WITH_VALUE = lazy(() => /^[\s,;|"'(+.-]*(?:\p{N}|(?:nan|null|n\/?a)\b)/iu);
const TWO_NUMBERS = lazy(() => /\p{N}\P{N}+\p{N}/u);
const NAME_THEN_NUMBER = /\b(?:w|h|seed)\W{1,3}\d/i;
const NUMBER_IN_A_CELL = /[,;|\t]"?\d/;

/** Words with one number at most, not counting dates, and nothing else that a damaged puzzle would have. */
export function isTitle(line: string): boolean {
  const values = cutLoosely(line);
  const isTabular = values.length >= 3 && DELIMITER.test(line);
  const names = values.filter((value) => NAME.test(value)).length;
  if (names >= (isTabular || values.length === 3 ? 1 : 2) || (isTabular && HEIGHT_BEFORE_WIDTH.test(line))) {
    throw new InvalidRequest(`${show(line)} looks like a header, and a header must name all of W, H and seed`);
  }
  const text = line.replace(DATE_OR_TIME, 'date');
  const signsOfPuzzle = [
    STARTS_WITH_VALUE(),
    TWO_NUMBERS(),
    NAME_THEN_NUMBER,
    ...(isTabular ? [NUMBER_IN_A_CELL] : []),
  ];
  return !signsOfPuzzle.some((sign) => sign.test(text));
}
