import { Annotations, type App, type Stack } from 'aws-cdk-lib';

// This file reads the stack's options, which come from `-c key=value` or from cdk.json.

/** A misspelling of one of these keys gets a warning. */
const ESTABLISHED_KEYS = [
  'public',
  'storage',
  'bucket',
  'memorySize',
  'eventConcurrency',
  'eventBatchSize',
  'deadLetterRefusals',
  'expireRunsAfter',
  'monitoring',
  'alarmEmail',
  'stackName',
] as const;
/**
 * A misspelling of one of these keys gets only an info message. An older app may already use a similar key for its own
 * purposes, and a warning would make that app fail `cdk synth --strict`.
 */
const NEWER_KEYS = ['expireUploadsAfter', 'logRetention'] as const;
const KEYS = [...ESTABLISHED_KEYS, ...NEWER_KEYS];
type Key = (typeof KEYS)[number];

export function readText(app: App, key: Key, pattern: RegExp, allowed: string): string | undefined {
  const value: unknown = app.node.tryGetContext(key);
  if (value === undefined) return undefined;
  if (typeof value !== 'object' && pattern.test(String(value))) return String(value);
  throw new Error(`the context key ${key} is ${JSON.stringify(value)}; it must be ${allowed}`);
}

export function readNumber(app: App, key: Key, min: number, max: number): number | undefined {
  const allowed = `a whole number from ${min} to ${max}`;
  const value = readText(app, key, /^\d+$/, allowed);
  if (value === undefined) return undefined;
  if (Number(value) >= min && Number(value) <= max) return Number(value);
  throw new Error(`the context key ${key} is ${value}; it must be ${allowed}`);
}

/** Reads a true-or-false option. The value must be parsed, because `-c` gives a string, and "false" is truthy. */
export function readFlag(app: App, key: Key): boolean | undefined {
  const value = readText(app, key, /^(?:true|false)$/, 'true or false');
  return value === undefined ? undefined : value === 'true';
}

/**
 * Reports each context key that looks like a misspelling of one of `KEYS`. A misspelling is at most two edits away. For
 * a key of under ten letters the limit is one edit, so that `stage` is not taken for `storage`.
 */
export function reportMistypedKeys(app: App, stack: Stack): void {
  const letters = (key: string): string => key.toLowerCase().replace(/[-_\s]/g, '');
  for (const given of Object.keys(app.node.getAllContext())) {
    const meant = KEYS.find((key) => isWithinEditDistance(key.length < 10 ? 1 : 2, letters(given), letters(key)));
    if (!meant || meant === given) continue;
    const message = `The context key ${JSON.stringify(given)} is ignored. Did you mean ${meant}?`;
    if (NEWER_KEYS.some((key) => key === meant)) Annotations.of(stack).addInfo(message);
    else Annotations.of(stack).addWarningV2('erehwon-tolls:contextKey', message);
  }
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
