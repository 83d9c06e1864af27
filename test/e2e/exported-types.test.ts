import { spawnSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FIRST } from '../support/cases.ts';
import EARLIER from '../support/earlier-objects.json' with { type: 'json' };
import { httpEvent, s3Event, sqsEvent } from '../support/events.ts';
import { copyOfBundle, ROOT, temporaryFolder } from '../support/folders.ts';
import { shareRig } from '../support/rig.ts';

// What the built function writes is compiled against the package's types, in a project that has no other package.

const rig = await shareRig(copyOfBundle());
const project = temporaryFolder();
for (const part of ['package.json', 'dist/types', 'dist/openapi.json'])
  cpSync(join(ROOT, part), join(project, 'node_modules/erehwon-tolls', part), { recursive: true });

const post = async (query, body) => JSON.parse((await rig.invoke(httpEvent('POST', `/solve?${query}`, body))).body);

test('Reply, Problem and RunLog have every field that the function writes or wrote, and no other', async () => {
  await rig.bucket.put('inputs/one', 'id,W,H,seed\na,9,10,86');
  await rig.bucket.put('inputs/two', 'id,W,H,seed\na,9,10,86\nb,1,1,1');
  await rig.bucket.put('inputs/bad', '0 1 1\n'.repeat(21));
  await rig.invoke(sqsEvent({ uploads: s3Event(['inputs/one', 'inputs/two', 'inputs/bad']) }));
  const earlier = (isWanted) =>
    Object.values(EARLIER).flatMap((objects) =>
      Object.entries(objects).flatMap(([key, text]) => (isWanted.test(key) ? [JSON.parse(text)] : [])),
    );
  const [warned] = earlier(/upload\/answer.json/).filter(({ warnings }) => warnings);
  const full = {
    ...(await post('store=true&keepColumns=true', 'id,W,H,seed\na,9,10,86')),
    ...(await rig.bucket.answer('one')),
    warnings: warned.warnings,
  };
  const samples = {
    Reply: [
      await rig.bucket.answer('two'),
      await rig.invoke([FIRST, { xTolls: [1], yTolls: [2] }]),
      await rig.invoke({ id: 'a', ...FIRST, keepColumns: true }),
      ...earlier(/(?:solved|upload)\/answer.json/),
    ],
    Problem: [await post('', 'x'), ...earlier(/refused\/answer.json/)],
    RunLog: [await rig.bucket.log('one'), ...earlier(/log.json/)],
    // These samples have every optional field, so the types can have none that is never written.
    'Required<Omit<Extract<Reply, { answer: number }>, "results">>': [full],
    'Required<Problem>': [await rig.bucket.answer('bad')],
    'Required<RunLog>': [await rig.bucket.log('bad')],
  };
  const checks = Object.entries(samples).flatMap(([type, documents]) =>
    documents.map((document) => `(${JSON.stringify(document)}) satisfies ${type};`),
  );
  const program = `import type { Problem, Reply, RunLog } from 'erehwon-tolls/solver';
    ${checks.join('\n')}
    export const read = (document: Reply | Problem): number[] | string =>
      'status' in document ? document.detail : (document.results ?? [document]).map(({ answer }) => answer);
    // @ts-expect-error: a reader must handle a batch
    export const onlySingle = (reply: Reply) => reply.answer;
    // @ts-expect-error: a reader must handle a single answer
    export const onlyBatch = (reply: Reply) => reply.results.length;`;
  writeFileSync(join(project, 'reader.mts'), program);
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2022', 'reader.mts'];
  const { status, stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), flags, { cwd: project, encoding: 'utf8' });
  expect([stdout, status]).toEqual(['', 0]);
});

test('the package holds the OpenAPI document that the function serves', async () => {
  const served = JSON.parse((await rig.invoke(httpEvent('GET', '/openapi.json'))).body);
  expect(createRequire(join(project, 'app.js'))('erehwon-tolls/openapi.json')).toEqual(served);
});
