import { type App, CfnOutput, Duration, Stack } from 'aws-cdk-lib';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { DEFAULT_TIMEOUT_SECONDS, NEW_ACCOUNT_MB, secondsPerMessage } from '../functions/contract/sizing.ts';
import { TollSolver } from './toll-solver.ts';

/** One `TollSolver`, set up from the context keys. */
export class ErehwonStack extends Stack {
  constructor(app: App) {
    const stackName = read(app, 'stackName', /^[a-z][a-z\d-]{0,127}$/i, 'a letter, then letters, digits and hyphens');
    super(app, stackName ?? 'ErehwonStack', { description: 'A solver for the Erehwon toll puzzle' });
    const bucketName = read(app, 'bucket', /^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/, "a bucket's name");
    const alarmEmail = read(app, 'alarmEmail', /^[^@\s,;]+@[^@\s,;]+\.[^@\s,;]+$/, 'one email address');
    const eventConcurrency = readNumber(app, 'eventConcurrency', 2, 1000);
    const memorySize = readNumber(app, 'memorySize', 128, 10_240) ?? NEW_ACCOUNT_MB;
    // Less memory means less CPU, so the smallest sizes need longer for one upload.
    const timeout = Duration.seconds(Math.max(DEFAULT_TIMEOUT_SECONDS, Math.ceil(secondsPerMessage(memorySize))));

    const solver = new TollSolver(this, 'Solver', {
      publicAccess: readFlag(app, 'public'),
      storage: readFlag(app, 'storage'),
      bucket: bucketName === undefined ? undefined : Bucket.fromBucketName(this, 'Bucket', bucketName),
      eventConcurrency,
      functionOverrides: { memorySize, timeout },
    });
    if (alarmEmail) solver.alarmTopic?.addSubscription(new EmailSubscription(alarmEmail));

    const outputs = {
      ApiUrl: solver.url,
      FunctionName: solver.function.functionName,
      QueueUrl: solver.queue.queueUrl,
      DeadLetterQueueUrl: solver.deadLetterQueue.queueUrl,
      BucketName: solver.bucket?.bucketName,
    };
    for (const [name, value] of Object.entries(outputs)) if (value) new CfnOutput(this, name, { value });
  }
}

function read(app: App, key: string, pattern: RegExp, allowed: string): string | undefined {
  const value: unknown = app.node.tryGetContext(key);
  if (value === undefined) return undefined;
  if (typeof value !== 'object' && pattern.test(String(value))) return String(value);
  throw new Error(`the context key ${key} is ${JSON.stringify(value)}; it must be ${allowed}`);
}

function readNumber(app: App, key: string, min: number, max: number): number | undefined {
  const allowed = `a whole number from ${min} to ${max}`;
  const value = read(app, key, /^\d+$/, allowed);
  if (value === undefined) return undefined;
  if (Number(value) >= min && Number(value) <= max) return Number(value);
  throw new Error(`the context key ${key} is ${value}; it must be ${allowed}`);
}

/** `-c` gives strings, and "false" is truthy. */
function readFlag(app: App, key: string): boolean | undefined {
  const value = read(app, key, /^(?:true|false)$/, 'true or false');
  return value === undefined ? undefined : value === 'true';
}
