import { flagSchema, runIdSchema } from '../contract/schemas.ts';
import { check } from './check.ts';
import { givenTwice } from './names.ts';

/** What a request says about itself. A setting that it leaves out is undefined. */
export interface Settings {
  store?: boolean;
  runId?: string;
  keepColumns?: boolean;
}

/** Settings as they were sent, still unchecked. */
export type GivenSettings = { readonly [name in keyof Settings]?: unknown };

export const SETTING_NAMES = ['store', 'runId', 'keepColumns'] as const;

/**
 * Checks the given settings, and adds them to `settings`. Throws if one is bad, or contradicts an earlier one. The good
 * ones are added even then, so that a refusal is stored under its runId, or not at all.
 */
export function mergeSettings(settings: Settings, given: GivenSettings): Settings {
  const errors: unknown[] = [];
  for (const name of SETTING_NAMES) {
    if (given[name] === undefined) continue;
    try {
      const value = name === 'runId' ? check(runIdSchema, given[name], name) : toFlag(given[name], name);
      const earlier = settings[name] ?? value;
      // Of two flags that disagree, `false` is the safe one to keep.
      Object.assign(settings, { [name]: value && earlier });
      if (earlier !== value) throw givenTwice(name, earlier, value);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
  return settings;
}

/** A query has only text, so `true` and `false` may be text, in any case. */
function toFlag(value: unknown, name: string): boolean {
  const isSpeltOut = typeof value === 'string' && /^(?:true|false)$/i.test(value);
  return isSpeltOut ? value.toLowerCase() === 'true' : check(flagSchema, value, name);
}
