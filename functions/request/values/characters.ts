const NOT_PLAIN_ASCII = /[^\t\n -~]/;
const FULL_WIDTH = /[！-～]/g;

/** Text as a person sees it: one kind of space, and nothing invisible. Cells that go back to the user stay as they are. */
export function normalize(text: string): string {
  // Compiling the two patterns would add half a millisecond to every cold start.
  return NOT_PLAIN_ASCII.test(text) ? text.replace(/(?! )\p{Zs}/gu, ' ').replace(/\p{Cf}|\cZ/gu, '') : text;
}

/** As ASCII, what a Chinese or Japanese keyboard types at full width. */
export function halfWidth(text: string): string {
  return text.replace(FULL_WIDTH, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0));
}
