import { Duration, type RemovalPolicy } from 'aws-cdk-lib';
import { type EventPattern, Match, Rule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { Queue, QueueEncryption, type QueuePolicy } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import {
  INPUTS_PREFIX,
  MAX_RECEIVE_COUNT,
  QUEUE_VISIBILITY_FACTOR,
  SOLVE_DETAIL_TYPE,
} from '../functions/contract/constants.ts';
import type { TollSolverProps } from './props.ts';
import type { Sizing } from './sizing.ts';

/** Half of a new account's Lambda concurrency quota of 10, so that a flood of events leaves room for HTTP callers. */
const DEFAULT_EVENT_CONCURRENCY = 5;

interface SolverEventsProps extends Sizing {
  readonly encryptionKey: IKey | undefined;
  readonly removalPolicy: RemovalPolicy | undefined;
}

/** The queue that all events pass through, and the dead-letter queue where all failures end. */
export class SolverEvents extends Construct {
  readonly queue: Queue;
  readonly deadLetterQueue: Queue;
  /** How long all of a message's tries should take. An older message means that the queue is not draining. */
  readonly overdueAfter: Duration;
  readonly #batchSize: number;

  constructor(scope: Construct, id: string, { timeout, batchSize, encryptionKey, removalPolicy }: SolverEventsProps) {
    super(scope, id);
    // Set this feature flag so that only this account's rules may send to the queues. Without the flag, the CDK lets a
    // rule in any AWS account send to a queue that is encrypted with a KMS key.
    this.node.setContext('@aws-cdk/aws-events:eventsTargetQueueSameAccount', true);
    // If the user gives no key, let SQS manage the encryption. The AWS-managed KMS key would not work, because
    // EventBridge and SNS cannot deliver to a queue that uses it.
    const encryption = encryptionKey ? QueueEncryption.KMS : QueueEncryption.SQS_MANAGED;
    const secure = { encryption, encryptionMasterKey: encryptionKey, enforceSSL: true };
    const visibilitySeconds = QUEUE_VISIBILITY_FACTOR * timeout.toSeconds();
    // Give the dead-letter queue a longer retention than the main queue, because a message keeps its age when it moves.
    this.deadLetterQueue = new Queue(this, 'DeadLetterQueue', {
      ...secure,
      retentionPeriod: Duration.days(14),
      removalPolicy,
    });
    // Keep the policy along with the queue. Without it, a kept queue would accept plain HTTP.
    if (removalPolicy) (this.deadLetterQueue.node.findChild('Policy') as QueuePolicy).applyRemovalPolicy(removalPolicy);
    // Never keep the main queue. With its stack gone, it would accept messages that nothing reads, and raise no alarm.
    this.queue = new Queue(this, 'Queue', {
      ...secure,
      retentionPeriod: Duration.days(7),
      visibilityTimeout: Duration.seconds(visibilitySeconds),
      deadLetterQueue: { queue: this.deadLetterQueue, maxReceiveCount: MAX_RECEIVE_COUNT },
    });
    this.#batchSize = batchSize;
    this.overdueAfter = Duration.seconds(visibilitySeconds * (MAX_RECEIVE_COUNT + 1));
  }

  /** Has the function work on the queue, and routes events and uploads to the queue. */
  connect(fn: IFunction, bucket: IBucket | undefined, { eventBus, eventConcurrency }: TollSolverProps): void {
    fn.addEventSource(
      new SqsEventSource(this.queue, {
        batchSize: this.#batchSize,
        reportBatchItemFailures: true,
        maxConcurrency: eventConcurrency ?? DEFAULT_EVENT_CONCURRENCY,
      }),
    );
    const targets = [new SqsQueue(this.queue, { deadLetterQueue: this.deadLetterQueue })];
    new Rule(this, 'SolveRequested', { eventBus, eventPattern: { detailType: [SOLVE_DETAIL_TYPE] }, targets });
    if (!bucket) return;
    // This rule cannot cause a loop: it matches only uploads, and the function may write only under runs/.
    new Rule(this, 'Uploads', { eventPattern: objectCreated(bucket, Match.prefix(INPUTS_PREFIX)), targets });
  }
}

/** The pattern for S3's event about a new object whose key matches `key`. */
export function objectCreated({ bucketName }: IBucket, key: string[]): EventPattern {
  const detail = { bucket: { name: [bucketName] }, object: { key } };
  return { source: ['aws.s3'], detailType: ['Object Created'], detail };
}
