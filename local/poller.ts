import {
  ChangeMessageVisibilityCommand,
  DeleteMessageCommand,
  type Message,
  ReceiveMessageCommand,
} from '@aws-sdk/client-sqs';
import type { SQSBatchResponse } from 'aws-lambda';
import { DEFAULT_TIMEOUT_SECONDS, NEW_ACCOUNT_MB, queueBatchSize } from '../functions/contract/sizing.ts';
import type { Emulator } from './emulator.ts';
import type { LocalFunction } from './function.ts';
import { REGION } from './settings.ts';

/**
 * Polls the queue as Lambda does, until `stop` fires. Unlike on AWS, a failed message comes back after `retrySeconds`,
 * so that nobody has to wait out the visibility timeout.
 */
export async function poll(
  { sqs, queue }: Emulator,
  fn: Pick<LocalFunction, 'invoke'>,
  retrySeconds: number,
  stop: AbortSignal,
  memoryMb: number = NEW_ACCOUNT_MB,
): Promise<void> {
  const receive = new ReceiveMessageCommand({
    QueueUrl: queue.url,
    MaxNumberOfMessages: queueBatchSize(memoryMb, DEFAULT_TIMEOUT_SECONDS),
    WaitTimeSeconds: 1,
    MessageSystemAttributeNames: ['All'],
    MessageAttributeNames: ['All'],
  });
  while (!stop.aborted) {
    // Do not abort this call when `stop` fires. The emulator would keep the aborted poll open, and give it the next
    // messages. Those messages would then be hidden from other pollers until their visibility timeout ended.
    const { Messages = [] } = await sqs.send(receive);
    if (Messages.length === 0) continue;
    const Records = Messages.map((message) => toRecord(message, queue.arn));
    const { failed, payload } = await fn.invoke(JSON.stringify({ Records }));
    const failures = (JSON.parse(payload) as Partial<SQSBatchResponse> | null)?.batchItemFailures ?? [];
    for (const { MessageId, ReceiptHandle } of Messages) {
      const message = { QueueUrl: queue.url, ReceiptHandle };
      if (failed || failures.some(({ itemIdentifier }) => itemIdentifier === MessageId)) {
        await sqs.send(new ChangeMessageVisibilityCommand({ ...message, VisibilityTimeout: retrySeconds }));
      } else {
        await sqs.send(new DeleteMessageCommand(message));
      }
    }
  }
}

function toRecord(message: Message, eventSourceARN: string): object {
  const attributes = Object.entries(message.MessageAttributes ?? {}).map(([name, { StringValue, DataType }]) => [
    name,
    { stringValue: StringValue, dataType: DataType },
  ]);
  return {
    messageId: message.MessageId,
    receiptHandle: message.ReceiptHandle,
    body: message.Body,
    attributes: message.Attributes,
    messageAttributes: Object.fromEntries(attributes),
    md5OfBody: message.MD5OfBody,
    eventSource: 'aws:sqs',
    eventSourceARN,
    awsRegion: REGION,
  };
}
