import { INPUTS_PREFIX, RUNS_PREFIX } from '../functions/contract/constants.ts';
import { BUCKET, REGION } from './settings.ts';
import type { LocalStack } from './start.ts';

/** Solves and stores the first example. Returns the welcome text, which shows the result and what to try next. */
export async function welcome({ apiUrl, emulator }: LocalStack): Promise<string> {
  const { endpoint, queue, deadLetterQueue, topicArn } = emulator;
  const response = await fetch(`${apiUrl}/solve?store=true`, { method: 'POST', body: '9 10 86' });
  if (!response.ok) throw new Error(`the first example failed: ${await response.text()}`);
  const { answer, stored } = (await response.json()) as { answer: number; stored: { answer: string } };
  const bucketUrl = `${endpoint}/${BUCKET}`;
  return `
erehwon-tolls is running at ${apiUrl}, with S3, SQS and SNS in memory at ${endpoint}.
9 10 86 gives ${answer}, stored as ${stored.answer}

See the route
  ${apiUrl}/?W=9&H=10&seed=86

Solve over HTTP
  curl -d '173838 165316 1734334' '${apiUrl}/solve?store=true'

Upload a file, then read its result
  curl -X PUT -d '9 10 86' ${bucketUrl}/${INPUTS_PREFIX}first.txt
  curl ${bucketUrl}/${RUNS_PREFIX}first.txt/answer.json

With the AWS CLI, where a message's result is ${RUNS_PREFIX}<MessageId>/answer.json
  local_aws() { aws --no-sign-request --region ${REGION} --endpoint-url ${endpoint} "$@"; }
  local_aws sqs send-message --queue-url ${queue.url} --message-body '9 10 86'
  local_aws sns publish --topic-arn ${topicArn} --message '9 10 86'
  local_aws lambda invoke --function-name solver --payload fileb://<(echo '"9 10 86"') >(cat)
  local_aws s3 ls --recursive s3://${BUCKET}/${RUNS_PREFIX}
  local_aws sqs receive-message --queue-url ${deadLetterQueue.url} --wait-time-seconds 5

A change under functions/ reloads the function. Ctrl-C stops it all, and forgets what was stored.
`;
}
