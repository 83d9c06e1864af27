import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { BUCKET } from '../../local/settings.ts';
import { FIRST, FIRST_RESULT } from '../support/cases.ts';
import { busEvent, httpEvent, s3BusEvent, s3Event, snsEvent, sqsEvent } from '../support/events.ts';
import { copyOfBundle, temporaryFolder } from '../support/folders.ts';
import { failWith, startRig } from '../support/rig.ts';
import { serveRuntimeApi } from '../support/runtime-api.ts';

// The built bundle under aws-lambda-ric, with the handler, the variables and the log format that the template sets.

const folder = copyOfBundle();
const logFile = join(temporaryFolder(), 'log');
const { Properties } = Object.values(inject('template').Resources).find(({ Type }) => Type === 'AWS::Lambda::Function');
const SECRET = 'ann@example.com';
const BAD_TABLE = `W,H,seed\n9,10,${SECRET}`;

/** Each frame has a header of 16 bytes, with its length in the second four. */
function logged() {
  const bytes = readFileSync(logFile);
  const entries = [];
  for (let at = 0; at < bytes.length; at += 16 + bytes.readUInt32BE(at + 4)) {
    entries.push(JSON.parse(bytes.toString('utf8', at + 16, at + 16 + bytes.readUInt32BE(at + 4))));
  }
  return entries;
}

async function start(logFormat = Properties.LoggingConfig.LogFormat) {
  const rig = await startRig(folder);
  const { BUCKET_NAME: _, ...connection } = rig.environment;
  const variables = Object.entries(Properties.Environment.Variables).map(([name, value]) => [
    name,
    value.Ref ? BUCKET : value,
  ]);
  const environment = { ...connection, ...Object.fromEntries(variables), AWS_LAMBDA_LOG_FORMAT: logFormat };
  const runtime = await serveRuntimeApi({ folder, environment, logFile, handler: Properties.Handler });
  onTestFinished(runtime.stop);
  async function invoke(event, timeoutMs = Properties.Timeout * 1000) {
    const { requestId, path, body } = await runtime.invoke(event, timeoutMs);
    const kind = path.replace(`/2018-06-01/runtime/invocation/${requestId}/`, '');
    return { requestId, [kind]: JSON.parse(body) };
  }
  return { rig, invoke };
}

test('HTTP and a direct invoke are answered, and each logs one entry', async () => {
  const { invoke } = await start();
  const http = await invoke(httpEvent('POST', '/solve?store=true', '9 10 86'));
  expect(JSON.parse(http.response.body)).toMatchObject({ runId: http.requestId, ...FIRST_RESULT });
  const direct = await invoke(FIRST);
  expect(direct.response).toEqual({ runId: direct.requestId, ...FIRST_RESULT });
  expect((await invoke(httpEvent('GET', '/openapi.json'))).response.statusCode).toBe(200);

  const entry = ({ requestId }, trigger, stored) => ({
    timestamp: expect.any(String),
    level: 'INFO',
    requestId,
    message: { runId: requestId, trigger, status: 'solved', durationMs: expect.any(Number), answer: 28207999, stored },
  });
  expect(logged()).toEqual([entry(http, 'http', true), entry(direct, 'invoke', false)]);
});

test.each([
  ['sqs', sqsEvent({ id: FIRST })],
  ['sns', snsEvent('id', FIRST)],
  ['eventbridge', busEvent('id', FIRST)],
  ['s3', s3Event('inputs/id')],
  ['s3', sqsEvent({ outer: s3BusEvent('inputs/id') })],
])('an event from %s is stored and logged (%#)', async (trigger, event) => {
  const { rig, invoke } = await start();
  await rig.bucket.put('inputs/id', '9 10 86');
  const { response } = await invoke(event);
  const stored = { answer: `s3://${BUCKET}/runs/id/answer.json`, log: `s3://${BUCKET}/runs/id/log.json` };
  const isQueued = event.Records?.[0].eventSource === 'aws:sqs';
  expect(response).toEqual(isQueued ? { batchItemFailures: [] } : { runs: [{ runId: 'id', stored }] });
  expect(await rig.bucket.answer('id')).toMatchObject({ runId: 'id', ...FIRST_RESULT });
  expect(logged()).toMatchObject([{ level: 'INFO', message: { runId: 'id', trigger, status: 'solved' } }]);
});

describe('a refusal', () => {
  test.each([
    ['an invoke', BAD_TABLE],
    ['an event', snsEvent('id', BAD_TABLE)],
  ])('of %s gives the caller its cause, and the log none of the input', async (_, event) => {
    const { invoke } = await start();
    const { error } = await invoke(event);
    const errorMessage = expect.stringContaining(`line 2: seed is "${SECRET}"`);
    expect(error).toMatchObject({ errorType: 'InvalidRequest', errorMessage });
    const fault = { error: 'value', location: 'line 2', field: 'seed' };
    expect(logged()).toMatchObject([
      { level: 'INFO', message: { status: 'refused', ...fault } },
      { level: 'ERROR', message: { errorType: 'InvalidRequest', ...fault } },
    ]);
    expect(JSON.stringify(logged())).not.toContain(SECRET);
  });

  test('logs none in the text format either', async () => {
    const { invoke } = await start('Text');
    await invoke(BAD_TABLE);
    expect(readFileSync(logFile, 'latin1')).toContain('"errorType":"InvalidRequest"');
    expect(readFileSync(logFile, 'latin1')).not.toContain(SECRET);
  });

  test('that could not be stored logs none either', async () => {
    const { rig, invoke } = await start();
    rig.intercept = (_request, response) => failWith(response, 403, 'AccessDenied');
    expect((await invoke(snsEvent('id', BAD_TABLE))).error.errorType).toBe('StorageUnavailable');
    expect(JSON.stringify(logged())).not.toContain(SECRET);
  });

  test('for a runId that is taken has a name of its own', async () => {
    const { invoke } = await start();
    await invoke({ ...FIRST, runId: 'id', store: true });
    expect((await invoke({ ...FIRST, W: 1, runId: 'id', store: true })).error.errorType).toBe('RunIdConflict');
  });

  test('over HTTP or from the queue is a reply, and logs one entry', async () => {
    const { invoke } = await start();
    expect((await invoke(httpEvent('POST', '/solve', BAD_TABLE))).response.statusCode).toBe(400);
    expect((await invoke(sqsEvent({ id: BAD_TABLE }))).response).toEqual({
      batchItemFailures: [{ itemIdentifier: 'id' }],
    });
    expect(logged()).toMatchObject(Array(2).fill({ level: 'INFO', message: { status: 'refused' } }));
  });
});

test("an S3 failure keeps its name, and S3's own error is logged", async () => {
  const { rig, invoke } = await start();
  rig.intercept = (_request, response) => failWith(response, 403, 'AccessDenied');
  const named = { errorType: 'StorageUnavailable', errorMessage: expect.stringMatching(/Solved: 28207999$/) };
  expect((await invoke({ ...FIRST, store: true })).error).toMatchObject(named);
  expect(logged()).toMatchObject([
    { level: 'ERROR', message: { status: 'failed', cause: expect.stringContaining('AccessDenied') } },
    { level: 'ERROR', message: named },
  ]);
});

test('a call that is short of time gives its messages back, and the next call is served', async () => {
  const { rig, invoke } = await start();
  const givenBack = { batchItemFailures: [{ itemIdentifier: 'id' }] };
  expect((await invoke(sqsEvent({ id: FIRST }), 100)).response).toEqual(givenBack);
  rig.intercept = () => {};
  expect((await invoke(sqsEvent({ id: FIRST }), 2000)).response).toEqual(givenBack);
  expect(logged().map(({ message }) => message.error)).toEqual([
    expect.stringContaining('time ran short'),
    expect.stringMatching(/not stored: (?:S3 did not answer in time|time ran short)/),
  ]);
  expect((await invoke(FIRST)).response).toMatchObject(FIRST_RESULT);
});
