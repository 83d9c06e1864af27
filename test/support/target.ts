import { existsSync, readFileSync } from 'node:fs';
import { LambdaClient } from '@aws-sdk/client-lambda';
import { AwsClient } from 'aws4fetch';
import { BUCKET, clientConfig } from '../../local/settings.ts';
import { startLocalStack } from './local-stack.ts';

/** `local`, `emulated` or `deployed`. */
export const TARGET = process.env.TARGET ?? 'local';

/** The stack under test: its outputs, the SDK's settings for it, and a `fetch` that signs with SigV4. */
export async function openTarget(outputsFile = process.env.OUTPUTS_FILE ?? 'cdk-outputs.json') {
  const { outputs, config } = await { local, emulated, deployed }[TARGET](outputsFile);
  const credentials = await new LambdaClient(config).config.credentials();
  const signer = new AwsClient({ ...credentials, service: 'execute-api', region: config.region, retries: 0 });
  return { outputs, config, call: (path, init) => signer.fetch(outputs.ApiUrl + path, init) };
}

async function local() {
  const { apiUrl, emulator } = await startLocalStack();
  const queues = { QueueUrl: emulator.queue.url, DeadLetterQueueUrl: emulator.deadLetterQueue.url };
  const outputs = { ApiUrl: apiUrl, FunctionName: 'solver', BucketName: BUCKET, ...queues };
  return { outputs, config: clientConfig(emulator.endpoint) };
}

function emulated(outputsFile) {
  const { outputs, config } = deployed(outputsFile);
  const endpoint = process.env.AWS_ENDPOINT_URL;
  // Not every resolver knows <id>.execute-api.localhost, so the API is called by the emulator's path for it.
  const [apiId] = new URL(outputs.ApiUrl).hostname.split('.');
  const ApiUrl = `${endpoint}/_aws/execute-api/${apiId}/$default`;
  return { outputs: { ...outputs, ApiUrl }, config: { ...config, endpoint } };
}

function deployed(outputsFile) {
  if (!existsSync(outputsFile)) throw new Error(`${outputsFile} is missing. \`npx cdk deploy\` writes it.`);
  const stacks = JSON.parse(readFileSync(outputsFile, 'utf8'));
  const outputs = stacks[process.env.STACK_NAME ?? Object.keys(stacks)[0]];
  if (!outputs?.BucketName) throw new Error(`${outputsFile} holds no such stack with storage on.`);
  const region = /\.execute-api\.([\w-]+)\./.exec(outputs.ApiUrl)?.[1] ?? process.env.AWS_REGION;
  return { outputs, config: { region } };
}
