import { type App, Duration } from 'aws-cdk-lib';

// This file reads the stack's options, which come from `-c key=value` or from cdk.json. It checks the form of each
// value, and leaves its range to the construct.

const KEYS = [
  'public',
  'publicStorage',
  'storage',
  'bucket',
  'memorySize',
  'eventConcurrency',
  'eventBatchSize',
  'deadLetterRefusals',
  'expireRunsAfter',
  'expireUploadsAfter',
  'logRetention',
  'monitoring',
  'alarmEmail',
  'stackName',
] as const;
type Key = (typeof KEYS)[number];

export function readText(app: App, key: Key, pattern: RegExp, allowed: string): string | undefined {
  const value: unknown = app.node.tryGetContext(key);
  if (value === undefined) return undefined;
  if (typeof value !== 'object' && pattern.test(String(value))) return String(value);
  throw new Error(`the context key ${key} is ${JSON.stringify(value)}; it must be ${allowed}`);
}

export function readNumber(app: App, key: Key): number | undefined {
  const value = readText(app, key, /^\d+$/, 'a whole number');
  return value === undefined ? undefined : Number(value);
}

export function readDays(app: App, key: Key): Duration | undefined {
  const days = readNumber(app, key);
  return days === undefined ? undefined : Duration.days(days);
}

/** Reads a true-or-false option. The value must be parsed, because `-c` gives a string, and "false" is truthy. */
export function readFlag(app: App, key: Key): boolean | undefined {
  const value = readText(app, key, /^(?:true|false)$/, 'true or false');
  return value === undefined ? undefined : value === 'true';
}

/**
 * Throws if a context key is a near miss of one of `KEYS`. Were it ignored, `-c stakName=Staging` would deploy over the
 * default stack.
 */
export function refuseMistypedKeys(app: App): void {
  const letters = (key: string): string => key.toLowerCase().replace(/[-_\s]/g, '');
  for (const given of Object.keys(app.node.getAllContext())) {
    const meant = KEYS.find((key) => isNearMiss(letters(given), letters(key)));
    if (meant && meant !== given)
      throw new Error(`there is no context key ${JSON.stringify(given)}. Did you mean ${meant}?`);
  }
}

/**
 * Whether `given` is the key cut short, as `stack` is, or is at most two edits away from it. For a key of under ten
 * letters the limit is one edit, so that `stage` is not taken for `storage`.
 */
function isNearMiss(given: string, key: string): boolean {
  return (given.length >= 5 && key.startsWith(given)) || isWithinEditDistance(key.length < 10 ? 1 : 2, given, key);
}

/**
 * Whether `a` can be turned into `b` in at most `edits` steps. A step adds, drops or changes a letter, or swaps two
 * neighbours.
 */
function isWithinEditDistance(edits: number, a: string, b: string): boolean {
  if (a === b) return true;
  if (a[0] === b[0]) return isWithinEditDistance(edits, a.slice(1), b.slice(1));
  const rest = (inA: number, inB: number): boolean => isWithinEditDistance(edits - 1, a.slice(inA), b.slice(inB));
  return edits > 0 && (rest(1, 0) || rest(0, 1) || rest(1, 1) || (a[0] === b[1] && a[1] === b[0] && rest(2, 2)));
}
