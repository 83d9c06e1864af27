import type { RequestListener } from 'node:http';
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand, S3Client } from '@aws-sdk/client-s3';
import { CreateTopicCommand, SNSClient, SubscribeCommand } from '@aws-sdk/client-sns';
import { CreateQueueCommand, SQSClient } from '@aws-sdk/client-sqs';
import { buildApp } from 'fauxqs';
import { INPUTS_PREFIX, MAX_RECEIVE_COUNT, QUEUE_VISIBILITY_FACTOR } from '../functions/contract/constants.ts';
import { DEFAULT_TIMEOUT_SECONDS } from '../functions/contract/sizing.ts';
import { isInvoke } from './invoke-api.ts';
import { refusingOtherSites } from './other-sites.ts';
import { ACCOUNT, BUCKET, clientConfig, HOST, REGION } from './settings.ts';

const NOT_TAKEN_AS_BYTES = /^$|^application\/x-www-form-urlencoded/i;

export interface Queue {
  readonly url: string;
  readonly arn: string;
}

export interface Emulator {
  readonly endpoint: string;
  readonly sqs: SQSClient;
  readonly queue: Queue;
  readonly deadLetterQueue: Queue;
  readonly topicArn: string;
  close(): Promise<void>;
}

/**
 * Starts S3, SQS and SNS in memory, connected as in the stack. There is no EventBridge here, so the bucket notifies the
 * queue directly. `onInvoke` takes the calls to Lambda's Invoke API that come to this port.
 */
export async function startEmulator(port: number, onInvoke?: RequestListener): Promise<Emulator> {
  const app = buildApp({ logger: false, defaultRegion: REGION });
  // Raise the emulator's limit of 11 MB on a body. The answers to the largest upload are bigger than that.
  const parsing = { parseAs: 'buffer', bodyLimit: 128 * 1024 * 1024 } as const;
  app.addContentTypeParser(['application/json', 'text/csv'], parsing, (_request, body, done) => done(null, body));
  const route: RequestListener = (request, response) => {
    if (onInvoke && isInvoke(request)) return onInvoke(request, response);
    // If an upload has no content type, or that of an HTML form (as `curl -d` sends), relabel the upload as binary. The
    // emulator would answer 500 otherwise.
    const { method, headers } = request;
    if (method === 'PUT' && NOT_TAKEN_AS_BYTES.test(headers['content-type'] ?? ''))
      headers['content-type'] = 'application/octet-stream';
    app.routing(request, response);
  };
  // Take each request before the emulator does, since its own first step allows every origin.
  app.server.removeAllListeners('request').on('request', refusingOtherSites(route));
  const endpoint = await app.listen({ host: HOST, port });
  const config = clientConfig(endpoint);
  const [s3, sqs, sns] = [new S3Client(config), new SQSClient(config), new SNSClient(config)];

  async function createQueue(QueueName: string, Attributes?: Record<string, string>): Promise<Queue> {
    await sqs.send(new CreateQueueCommand({ QueueName, Attributes }));
    // Build the URL from our endpoint. The emulator's own URL has a host name that not every system resolves.
    return { url: `${endpoint}/${ACCOUNT}/${QueueName}`, arn: `arn:aws:sqs:${REGION}:${ACCOUNT}:${QueueName}` };
  }

  const deadLetterQueue = await createQueue('erehwon-dead-letters');
  const queue = await createQueue('erehwon-queue', {
    VisibilityTimeout: String(QUEUE_VISIBILITY_FACTOR * DEFAULT_TIMEOUT_SECONDS),
    RedrivePolicy: JSON.stringify({ deadLetterTargetArn: deadLetterQueue.arn, maxReceiveCount: MAX_RECEIVE_COUNT }),
  });
  const { TopicArn = '' } = await sns.send(new CreateTopicCommand({ Name: 'erehwon-topic' }));
  await sns.send(new SubscribeCommand({ TopicArn, Protocol: 'sqs', Endpoint: queue.arn }));
  await s3.send(new CreateBucketCommand({ Bucket: BUCKET }));
  const Filter = { Key: { FilterRules: [{ Name: 'prefix' as const, Value: INPUTS_PREFIX }] } };
  await s3.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: BUCKET,
      NotificationConfiguration: {
        QueueConfigurations: [{ QueueArn: queue.arn, Events: ['s3:ObjectCreated:*'], Filter }],
      },
    }),
  );

  async function close(): Promise<void> {
    for (const client of [s3, sqs, sns]) client.destroy();
    await app.close();
  }
  return { endpoint, sqs, queue, deadLetterQueue, topicArn: TopicArn, close };
}
