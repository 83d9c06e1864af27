import { lazy } from '../../util/lazy.ts';

const NOT_PLAIN_ASCII = /[^\t\n -~]/;
const UNUSUAL_SPACE = lazy(() => /(?! )\p{Zs}/gu);
const INVISIBLE = lazy(() => /\p{Cf}|\cZ/gu);

/** Text as a person sees it: one kind of space, and nothing invisible. Cells that go back to the user are not tidied. */
export function normalize(text: string): string {
  // Compiling the two patterns would add half a millisecond to every cold start.
  return NOT_PLAIN_ASCII.test(text) ? text.replace(UNUSUAL_SPACE(), ' ').replace(INVISIBLE(), '') : text;
}
