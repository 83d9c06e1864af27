/** An encoding's label, a cell's bytes in it, and its text. Node's own decoder gets some of these wrong. */
export const ENCODED_CELLS = [
  ['windows-1252', '\x80 \x93Ren\xe9\x94', '€ “René”'],
  ['cp1250', '\xa3\xf3d\x9f', 'Łódź'],
  ['euc-kr', '\x8c\x63', '똠'],
  ['Shift_JIS', '\x83\x7c\x95\x5c', 'ポ表'],
];
