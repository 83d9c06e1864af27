import { type App, CfnOutput, Stack } from 'aws-cdk-lib';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { DEFAULT_STACK_NAME } from '../functions/contract/constants.ts';
import { readDays, readFlag, readNumber, readText, refuseMistypedKeys } from './context.ts';
import { TollSolver } from './toll-solver.ts';

/** One `TollSolver`, set up from the context keys. */
export class ErehwonStack extends Stack {
  constructor(app: App) {
    refuseMistypedKeys(app);
    const stackName = readText(
      app,
      'stackName',
      /^[a-z][a-z\d-]{0,127}$/i,
      'a letter, then letters, digits and hyphens',
    );
    super(app, stackName ?? DEFAULT_STACK_NAME, { description: 'A solver for the Erehwon toll puzzle' });
    const bucketName = readText(app, 'bucket', /^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/, "a bucket's name");
    const alarmEmail = readText(app, 'alarmEmail', /^[^@\s,;]+@[^@\s,;]+\.[^@\s,;]+$/, 'one email address');
    const monitoring = readFlag(app, 'monitoring');
    if (alarmEmail && monitoring === false) throw new Error('monitoring: false conflicts with alarmEmail');

    const solver = new TollSolver(this, 'Solver', {
      publicAccess: readFlag(app, 'public'),
      publicStorage: readFlag(app, 'publicStorage'),
      storage: readFlag(app, 'storage'),
      bucket: bucketName === undefined ? undefined : Bucket.fromBucketName(this, 'Bucket', bucketName),
      eventConcurrency: readNumber(app, 'eventConcurrency'),
      eventBatchSize: readNumber(app, 'eventBatchSize'),
      deadLetterRefusals: readFlag(app, 'deadLetterRefusals'),
      expireRunsAfter: readDays(app, 'expireRunsAfter'),
      expireUploadsAfter: readDays(app, 'expireUploadsAfter'),
      logRetention: readNumber(app, 'logRetention'),
      monitoring,
      functionOverrides: { memorySize: readNumber(app, 'memorySize') },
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
