import { INPUTS_PREFIX, RUNS_PREFIX } from '../contract/constants.ts';

const MAX_KEY_BYTES = 1024;
/**
 * Matches a folder called `.` or `..` in a key. Such a key is refused, because some proxies, and tools that copy
 * results to disk, could resolve its answer's key to a place outside runs/.
 */
const DOT_FOLDER = /(?:^|[/\\])\.\.?(?:[/\\]|$)/;
/** The names of files that a system or a tool leaves in a folder, and that get uploaded along with the rest. */
const LEFT_BY_TOOLS = [
  /^(?:\.DS_Store|\.localized|[Dd]esktop\.ini|[Tt]humbs\.db|ehthumbs\.db|\.gitkeep|_SUCCESS)$/,
  // macOS keeps a file's attributes in `._sheet.csv`.
  /^\._/,
  // Excel locks a file with `~$sheet.xlsx`.
  /^~\$/,
  // Spark keeps a file's checksum in `.part-00000.csv.crc`.
  /^\..+\.crc$/,
];

/** A run's objects, in the order of writing. `answer.json` goes last, so that the others exist once it appears. */
export const OBJECT_NAMES = ['log.json', 'answer.csv', 'answer.json'] as const;
export type ObjectName = (typeof OBJECT_NAMES)[number];

export function runIdOf(uploadKey: string): string {
  return uploadKey.slice(INPUTS_PREFIX.length);
}

export function keyOf(runId: string, name: ObjectName): string {
  return `${RUNS_PREFIX}${runId}/${name}`;
}

/** Whether an upload is skipped, because it is a result, a folder marker, or a file that some tool left behind. */
export function isIgnored(key: string): boolean {
  const name = key.slice(key.lastIndexOf('/') + 1);
  return key.startsWith(RUNS_PREFIX) || key.endsWith('/') || LEFT_BY_TOOLS.some((pattern) => pattern.test(name));
}

/** Returns the reason why an upload's key cannot be used as a runId, or undefined if it can. */
export function keyError(key: string): string | undefined {
  if (!key.startsWith(INPUTS_PREFIX)) return `is not under ${INPUTS_PREFIX}`;
  if (DOT_FOLDER.test(runIdOf(key))) return 'has . or .. as a folder name';
  if (Buffer.byteLength(keyOf(runIdOf(key), 'answer.json')) <= MAX_KEY_BYTES) return undefined;
  return `is too long; its answer's key would pass the limit of ${MAX_KEY_BYTES} bytes`;
}
