import { execFile } from 'node:child_process';
import { copyFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { pythonTool } from '../support/python.ts';

// Clients that are generated from the served OpenAPI document, and then call the API.

const cwd = temporaryFolder();
const { apiUrl } = await startLocalStack();
writeFileSync(join(cwd, 'openapi.json'), await (await fetch(`${apiUrl}/openapi.json`)).text());
const env = { PATH: [pythonTool(''), process.env.PATH].join(delimiter) };
const run = (command, ...args) => promisify(execFile)(command, args, { cwd, env });

const EXPECTED = {
  get: 28207999,
  one: 28207999,
  list: [28207999, 16, 8035310],
  batch: [28207999],
  table: ['007', '9', '10', '86'],
  refusal: [400, 'W'],
  named: ['ORD.1', 409],
};

test('Python, by openapi-python-client', async () => {
  const options = ['--path', 'openapi.json', '--output-path', 'tolls', '--meta', 'none', '--fail-on-warning'];
  await run(pythonTool('openapi-python-client'), 'generate', ...options);
  const program = `
import json, sys
from tolls import Client
from tolls.api.default import solve, solve_one
from tolls.models import Batch, ListedPuzzle, SeededPuzzle

client = Client(base_url=sys.argv[1], raise_on_unexpected_status=True)
first = SeededPuzzle(w=9, h=10, seed=86)
answers = lambda body: [result.answer for result in solve.sync(client=client, body=body).results]
named = lambda body: solve.sync(client=client, body=body, store=True, run_id="ORD.1")
problem = solve_one.sync(client=client, w=0, h=10, seed=86)
print(json.dumps({
    "get": solve_one.sync(client=client, w=9, h=10, seed=86).answer,
    "one": solve.sync(client=client, body=first).answer,
    "list": answers([first, ListedPuzzle(x_tolls=[1, 3], y_tolls=[2, 5]), [3, 4, 5]]),
    "batch": answers(Batch(puzzles=[first])),
    "table": solve.sync(client=client, body="id,W,H,seed\\n007,9,10,86", keep_columns=True).cells,
    "refusal": [problem.status, problem.field],
    "named": [named(first).run_id, named([1, 1, 1]).status],
}))`;
  expect(JSON.parse((await run(pythonTool('python'), '-c', program, apiUrl)).stdout)).toEqual(EXPECTED);
});

test('TypeScript, by openapi-typescript and openapi-fetch', async () => {
  const tools = join(import.meta.dirname, 'typescript-client');
  symlinkSync(join(tools, 'node_modules'), join(cwd, 'node_modules'));
  copyFileSync(join(tools, 'package.json'), join(cwd, 'package.json'));
  const { stdout, stderr } = await run('node_modules/.bin/openapi-typescript', 'openapi.json', '-o', 'api.d.ts');
  expect(stdout + stderr).not.toMatch(/warn|⚠/i);
  writeFileSync(
    join(cwd, 'main.ts'),
    `import createClient from 'openapi-fetch';
    import type { components, paths } from './api.js';
    const client = createClient<paths>({ baseUrl: '${apiUrl}' });
    type Reply = components['schemas']['Reply'] | string | undefined;
    const one = (reply: Reply) => (typeof reply === 'object' && 'answer' in reply ? reply : undefined);
    const many = (reply: Reply) => typeof reply === 'object' && 'results' in reply && reply.results.map(({ answer }) => answer);
    const post = async (body: components['schemas']['Request']) =>
      (await client.POST('/solve', { body, params: { query: { keepColumns: true } } })).data;
    const first = { W: 9, H: 10, seed: 86 };
    const { error } = await client.GET('/solve', { params: { query: { ...first, W: 0 } } });
    const named = (W: number) => client.POST('/solve', { body: { ...first, W, store: true, runId: 'ORD.1' } });
    // @ts-expect-error: this line compiles only if the types are lost
    export const bad = () => post({ W: 9 });
    console.log(JSON.stringify({
      get: one((await client.GET('/solve', { params: { query: first } })).data)?.answer,
      one: one(await post(first))?.answer,
      list: many(await post([first, { xTolls: [1, 3], yTolls: [2, 5] }, [3, 4, 5]])),
      batch: many(await post({ puzzles: [first] })),
      table: one(await post('id,W,H,seed\\n007,9,10,86'))?.cells,
      refusal: [error?.status, error?.field],
      named: [one((await named(9)).data)?.runId, (await named(1)).error?.status],
    }));`,
  );
  const compile = run('node_modules/.bin/tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts');
  expect((await compile.catch((error) => error)).stdout).toBe('');
  expect(JSON.parse((await run(process.execPath, 'main.js')).stdout)).toEqual(EXPECTED);
});
