import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ErehwonStack } from '../../lib/stack.ts';
import { BUCKET } from '../../local/settings.ts';
import { httpEvent } from '../support/events.ts';
import { startRig } from '../support/rig.ts';
import { newApp } from '../support/synth.ts';

test("the synthesized asset, with the template's handler and variables, serves every route in the template", async () => {
  const app = newApp({ bucket: BUCKET });
  new ErehwonStack(app);
  const { directory, stacks } = app.synth();
  const resources = Object.values(stacks[0].template.Resources);
  const ofType = (type) => resources.filter(({ Type }) => Type === type).map(({ Properties }) => Properties);
  const [{ Code, Handler, Environment }] = ofType('AWS::Lambda::Function');
  const { files } = JSON.parse(readFileSync(join(directory, 'ErehwonStack.assets.json'), 'utf8'));
  const folder = join(directory, files[Code.S3Key.replace('.zip', '')].source.path);
  const rig = await startRig(folder, { handler: Handler, environment: { BUCKET_NAME: '', ...Environment.Variables } });

  const statuses = {};
  for (const { RouteKey } of ofType('AWS::ApiGatewayV2::Route')) {
    const [method, path] = RouteKey === '$default' ? ['GET', '/elsewhere'] : RouteKey.split(' ');
    const event = httpEvent(method, `${path}?W=900&H=1000&seed=86&store=${method === 'POST'}`);
    statuses[RouteKey] = (await rig.invoke(event)).statusCode;
  }
  expect(statuses).toEqual({
    $default: 404,
    'GET /': 200,
    'POST /': 200,
    'GET /solve': 200,
    'POST /solve': 200,
    'GET /openapi.json': 200,
  });
  expect(await rig.bucket.answer('request-id')).toMatchObject({ W: 900, H: 1000 });
});
