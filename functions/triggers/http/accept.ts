import { FORMATS, type NamedFormat } from '../../reply/formats.ts';

/**
 * Returns the format that an Accept header prefers: first by weight, then by how exactly it is named. The default is
 * JSON. The header's order is ignored, because some clients, such as Spring's, list `text/plain` first unasked.
 */
export function preferredFormat(accept = '*/*'): NamedFormat {
  // Most callers accept anything, so skip the parsing, which would add 15% to a GET.
  if (accept === '*/*') return FORMATS.json;
  const weights = new Map<string, number>();
  for (const range of accept.toLowerCase().split(',')) {
    weights.set(range.replace(/;.*/, '').trim(), Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1));
  }
  let best: { format: NamedFormat; score: number } = { format: FORMATS.json, score: 0 };
  for (const format of Object.values(FORMATS)) {
    const ranges = ['*/*', format.mediaType.replace(/\/.*/, '/*'), format.mediaType];
    const exactness = ranges.findLastIndex((range) => weights.has(range));
    const weight = weights.get(ranges[exactness] ?? '') ?? 0;
    // Among equal weights, prefer the more exact match. The bonus for exactness stays below 0.001, which is the least
    // that two weights can differ by.
    const score = weight > 0 ? weight + exactness / 10_000 : 0;
    if (score > best.score) best = { format, score };
  }
  return best.format;
}
