import { INPUTS_PREFIX, RUNS_PREFIX } from '../contract/constants.ts';
import { keyOf, runIdOf } from '../storage/keys.ts';

const MAX_KEY_BYTES = 1024;
/** Tools that copy results to disk, and some proxies, would resolve these to a place outside runs/. */
const DOT_FOLDER = /(?:^|[/\\])\.\.?(?:[/\\]|$)/;

/** A result, or a folder marker. */
export function isSkipped(key: string): boolean {
  return key.startsWith(RUNS_PREFIX) || key.endsWith('/');
}

/** Why an upload's key cannot name a run, if it cannot. */
export function keyError(key: string): string | undefined {
  if (!key.startsWith(INPUTS_PREFIX)) return `is not under ${INPUTS_PREFIX}`;
  if (DOT_FOLDER.test(runIdOf(key))) return 'has . or .. as a folder name';
  if (Buffer.byteLength(keyOf(runIdOf(key), 'answer.json')) <= MAX_KEY_BYTES) return undefined;
  return `is too long; its answer's key would pass the limit of ${MAX_KEY_BYTES} bytes`;
}

/** S3 notifications encode a key as a form does. A key that is no such encoding stands as it is. */
export function formDecode(key: string): string {
  try {
    return decodeURIComponent(key.replaceAll('+', ' '));
  } catch {
    return key;
  }
}
