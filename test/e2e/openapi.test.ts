import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { MAX_BYTES } from '../../functions/contract/limits.ts';
import { FIRST } from '../support/cases.ts';
import { httpEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { failWith, shareRig } from '../support/rig.ts';

const rig = await shareRig(copyOfBundle());
const LISTED = { xTolls: [1, 3], yTolls: [2, 5] };
const ajv = new Ajv2020({ formats: { int64: true } });

const validator = new Validator();
const validation = await validator.validate(JSON.parse((await rig.invoke(httpEvent('GET', '/openapi.json'))).body));
const { paths } = validator.resolveRefs();

test('the document is valid OpenAPI 3.1', () => {
  expect([validation, validator.version]).toEqual([{ valid: true }, '3.1']);
});

test('real replies and errors match the document', async () => {
  rig.intercept = (_request, response, pass) => (isS3Down ? failWith(response, 403) : pass());
  let isS3Down = false;
  for (const [status, method, url, body] of [
    [200, 'GET', '/'],
    [400, 'GET', '/?W=0'],
    [200, 'GET', '/openapi.json'],
    [200, 'GET', '/solve?W=9&H=10&seed=86'],
    [200, 'GET', '/solve?W=9&H=10&seed=86&format=svg'],
    [200, 'GET', '/solve?W=9&H=10&seed=86&format=csv'],
    [200, 'POST', '/', '9 10 86'],
    [400, 'POST', '/', '9 10 x'],
    [400, 'GET', '/solve?W=9'],
    [200, 'POST', '/solve?format=text', '1 1 0'],
    [200, 'POST', '/solve?store=true&runId=a', JSON.stringify([FIRST, LISTED])],
    [200, 'POST', '/solve?keepColumns=true', 'id,W,H,seed\na,9,10,86'],
    [409, 'POST', '/solve?store=true&runId=a', '1 1 1'],
    [400, 'POST', '/solve', '{'],
    [413, 'POST', '/solve', ' '.repeat(MAX_BYTES + 1)],
    [503, 'POST', '/solve?store=true', '9 10 86'],
    [503, 'POST', '/solve?store=true', '9 10 86\n1 1 1'],
  ]) {
    isS3Down = status === 503;
    const reply = await rig.invoke(httpEvent(method, url, body));
    expect(reply.statusCode).toBe(status);
    const [type] = reply.headers['content-type'].split(';');
    const { schema } = paths[url.split('?')[0]][method.toLowerCase()].responses[status].content[type];
    ajv.validate(schema, type.endsWith('json') ? JSON.parse(reply.body) : reply.body);
    expect(ajv.errors, `${method} ${url}`).toBeNull();
    expect(ajv.validate(schema, type === 'application/json' && url === '/openapi.json' ? 1 : {})).toBe(false);
  }
});

test('the document and the function agree on which JSON requests are good', async () => {
  const { schema } = paths['/solve'].post.requestBody.content['application/json'];
  const good = [
    [9, 10, 86],
    [[9, 10, 86], FIRST],
    { Items: [FIRST] },
    'id,W,H,seed\na,9,10,86',
    FIRST,
    { ...LISTED, store: false },
    { puzzles: [FIRST], runId: 'shop:ORD.50', keepColumns: true },
    [FIRST, LISTED],
    { puzzles: [{ W: 1e9, H: 1, seed: 0 }] },
  ];
  const bad = [
    { ...FIRST, W: 1e9 + 1 },
    { ...FIRST, seed: 0.5 },
    { ...FIRST, store: 1 },
    ...['..', 'a/b', 7].map((runId) => ({ ...FIRST, runId })),
    { ...FIRST, ...LISTED },
    { ...LISTED, xTolls: [] },
    [],
    [9, 10],
    [9, FIRST],
    [FIRST, 9],
    [[0, 10, 86]],
    Array(1001).fill(FIRST),
  ];
  for (const request of [...good, ...bad]) {
    const { statusCode } = await rig.invoke(httpEvent('POST', '/solve', JSON.stringify(request)));
    expect([ajv.validate(schema, request), statusCode]).toEqual(good.includes(request) ? [true, 200] : [false, 400]);
  }
});
