import { RemovalPolicy } from 'aws-cdk-lib';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import type { TollSolverProps } from './props.ts';

export type LogSettings = Pick<TollSolverProps, 'logRetention' | 'encryptionKey' | 'removalPolicy'>;

/** Creates a log group that is deleted with its stack, unless the user says otherwise. The CDK would retain it. */
export function createLogGroup(scope: Construct, settings: LogSettings): LogGroup {
  const { logRetention = RetentionDays.ONE_MONTH, encryptionKey, removalPolicy = RemovalPolicy.DESTROY } = settings;
  return new LogGroup(scope, 'Logs', { retention: logRetention, encryptionKey, removalPolicy });
}
