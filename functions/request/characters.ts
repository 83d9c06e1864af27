/** Latin, Greek and Cyrillic letters are all visible. */
const MAY_BE_INVISIBLE = /[^\t\n -~\xae-\u05ff]/;
const FULL_WIDTH = /[！-～]/g;

/** Returns text as a person sees it: every Unicode space becomes a plain space, and invisible characters go. */
export function visible(text: string): string {
  // Skip the Unicode patterns for plain text. Compiling them would add half a millisecond to every cold start.
  return MAY_BE_INVISIBLE.test(text) ? text.replace(/(?! )\p{Zs}/gu, ' ').replace(/\p{Cf}|\cZ/gu, '') : text;
}

/** Converts full-width characters, as Chinese and Japanese keyboards type them, to ASCII. */
export function halfWidth(text: string): string {
  return text.replace(FULL_WIDTH, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0));
}
