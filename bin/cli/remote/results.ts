import type { Row } from '../../../functions/request/index.ts';
import type { Result } from '../../../functions/solver/solve.ts';
import { asObject, type JsonObject } from '../../../functions/util/json-object.ts';

export function parseReply(text: string): JsonObject {
  try {
    return asObject(JSON.parse(text));
  } catch {
    return {};
  }
}

/**
 * Returns the results in a reply, or undefined unless they answer exactly these rows, in order. Results are printed
 * without escaping, so only whole numbers get through.
 */
export function resultsFor(rows: readonly Row[], reply: JsonObject): Result[] | undefined {
  const found = [reply.results ?? reply].flat();
  if (found.length !== rows.length) return undefined;
  const results: Result[] = [];
  for (const [at, { puzzle }] of rows.entries()) {
    const { W, H, seed } =
      'xTolls' in puzzle ? { W: puzzle.xTolls.length, H: puzzle.yTolls.length, seed: undefined } : puzzle;
    const { answer, route, ...asked } = asObject(found[at]);
    if (asked.W !== W || asked.H !== H || asked.seed !== seed) return undefined;
    if (!Number.isSafeInteger(answer) || !Array.isArray(route) || !route.every(isPoint)) return undefined;
    results.push({ W, H, seed, answer: Number(answer), route });
  }
  return results;
}

function isPoint(point: unknown): boolean {
  return Array.isArray(point) && point.every(Number.isSafeInteger);
}
