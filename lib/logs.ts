import { RemovalPolicy } from 'aws-cdk-lib';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import type { TollSolverProps } from './props.ts';

export type LogSettings = Pick<TollSolverProps, 'logRetention' | 'encryptionKey'>;

/** Creates a log group that is deleted with its stack. By default, the CDK would retain the group. */
export function createLogGroup(scope: Construct, { logRetention, encryptionKey }: LogSettings): LogGroup {
  const retention = logRetention ?? RetentionDays.ONE_MONTH;
  return new LogGroup(scope, 'Logs', { retention, encryptionKey, removalPolicy: RemovalPolicy.DESTROY });
}
