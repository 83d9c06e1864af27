// What a user would write by hand to add answers to a table of id,W,H,seed,note. It checks nothing, and finds no routes.

import { readFileSync, writeFileSync } from 'node:fs';
import { inferSchema, initParser } from 'udsv';
import { solvePuzzle } from '../../functions/solver/solve.ts';

const [input, output] = process.argv.slice(2);
const text = readFileSync(input, 'utf8');
const schema = inferSchema(text);
const lines = [`${schema.cols.map(({ name }) => name).join()},answer`];
initParser(schema).stringArrs(text, (row) => {
  row.push(solvePuzzle({ W: Number(row[1]), H: Number(row[2]), seed: Number(row[3]) }, false).answer);
  lines.push(row.join());
});
writeFileSync(output, `${lines.join('\n')}\n`);
