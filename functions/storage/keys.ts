import { INPUTS_PREFIX, RUNS_PREFIX } from '../contract/constants.ts';

export function runIdOf(uploadKey: string): string {
  return uploadKey.slice(INPUTS_PREFIX.length);
}

export function keyOf(runId: string, name: 'answer.json' | 'answer.csv' | 'log.json'): string {
  return `${RUNS_PREFIX}${runId}/${name}`;
}
