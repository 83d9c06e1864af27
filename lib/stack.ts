import { type App, CfnOutput, Duration, Stack } from 'aws-cdk-lib';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { DEFAULT_STACK_NAME } from '../functions/contract/constants.ts';
import { MAX_BATCH_SIZE, NEW_ACCOUNT_MB, STACK_TIMEOUT_SECONDS } from '../functions/contract/sizing.ts';
import { readFlag, readNumber, readText, reportMistypedKeys } from './context.ts';
import { TollSolver } from './toll-solver.ts';
import { ALLOWED_LOG_DAYS, LOG_DAYS, MAX_EXPIRY_DAYS } from './validate.ts';

/** One `TollSolver`, set up from the context keys. */
export class ErehwonStack extends Stack {
  constructor(app: App) {
    const stackName = readText(
      app,
      'stackName',
      /^[a-z][a-z\d-]{0,127}$/i,
      'a letter, then letters, digits and hyphens',
    );
    super(app, stackName ?? DEFAULT_STACK_NAME, { description: 'A solver for the Erehwon toll puzzle' });
    reportMistypedKeys(app, this);
    const bucketName = readText(app, 'bucket', /^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/, "a bucket's name");
    const alarmEmail = readText(app, 'alarmEmail', /^[^@\s,;]+@[^@\s,;]+\.[^@\s,;]+$/, 'one email address');
    const monitoring = readFlag(app, 'monitoring');
    if (alarmEmail && monitoring === false) throw new Error('monitoring: false conflicts with alarmEmail');
    const readExpiry = (key: 'expireRunsAfter' | 'expireUploadsAfter'): Duration | undefined => {
      const days = readNumber(app, key, 1, MAX_EXPIRY_DAYS);
      return days === undefined ? undefined : Duration.days(days);
    };
    const logDays = readText(app, 'logRetention', new RegExp(`^(?:${LOG_DAYS.join('|')})$`), ALLOWED_LOG_DAYS);
    const memorySize = readNumber(app, 'memorySize', 128, 10_240) ?? NEW_ACCOUNT_MB;
    const timeout = Duration.seconds(STACK_TIMEOUT_SECONDS);

    const solver = new TollSolver(this, 'Solver', {
      publicAccess: readFlag(app, 'public'),
      storage: readFlag(app, 'storage'),
      bucket: bucketName === undefined ? undefined : Bucket.fromBucketName(this, 'Bucket', bucketName),
      eventConcurrency: readNumber(app, 'eventConcurrency', 2, 1000),
      eventBatchSize: readNumber(app, 'eventBatchSize', 1, MAX_BATCH_SIZE),
      deadLetterRefusals: readFlag(app, 'deadLetterRefusals'),
      expireRunsAfter: readExpiry('expireRunsAfter'),
      expireUploadsAfter: readExpiry('expireUploadsAfter'),
      logRetention: logDays === undefined ? undefined : Number(logDays),
      monitoring,
      functionOverrides: { memorySize, timeout },
    });
    if (alarmEmail) solver.alarmTopic?.addSubscription(new EmailSubscription(alarmEmail));

    const cloudWatch = `https://${this.region}.console.aws.amazon.com/cloudwatch/home?region=${this.region}`;
    const outputs = {
      ApiUrl: solver.url,
      FunctionName: solver.function.functionName,
      QueueUrl: solver.queue.queueUrl,
      DeadLetterQueueUrl: solver.deadLetterQueue.queueUrl,
      BucketName: solver.bucket?.bucketName,
      DashboardUrl: solver.dashboard && `${cloudWatch}#dashboards/dashboard/${solver.dashboard.dashboardName}`,
      LogGroupName: solver.function.logGroup.logGroupName,
    };
    for (const [name, value] of Object.entries(outputs)) if (value) new CfnOutput(this, name, { value });
  }
}
