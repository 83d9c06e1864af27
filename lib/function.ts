import type { Duration } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  Architecture,
  type CfnFunction,
  Code,
  Function as LambdaFunction,
  LoggingFormat,
  Runtime,
  Tracing,
} from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { HANDLER } from '../functions/contract/constants.ts';
import { findFunctionCode, makeCodeReadable } from './asset.ts';
import { acknowledge, grantWithWildcards } from './cdk-nag.ts';
import { createLogGroup, type LogSettings } from './logs.ts';
import type { FunctionOverrides } from './props.ts';

export interface SolverFunctionProps extends FunctionOverrides, LogSettings {
  readonly timeout: Duration;
  readonly deadLetterQueue: IQueue;
}

/** The prebuilt bundle, so a synth needs neither Docker nor a bundler. */
export class SolverFunction extends Construct {
  readonly function: LambdaFunction;
  readonly role: Role;

  constructor(scope: Construct, id: string, props: SolverFunctionProps) {
    super(scope, id);
    const { memorySize, timeout, tracing, vpc, vpcSubnets, securityGroups, deadLetterQueue } = props;
    const logGroup = createLogGroup(this, props);
    // The default role may write to every log group in the account.
    this.role = new Role(this, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    logGroup.grantWrite(this.role);
    if (vpc) grantNetworkInterfaces(this.role);
    this.function = new LambdaFunction(this, 'Default', {
      description: 'Solves the Erehwon toll puzzle',
      code: Code.fromAsset(findFunctionCode()),
      handler: HANDLER,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize,
      timeout,
      role: this.role,
      vpc,
      vpcSubnets,
      securityGroups: securityGroups && [...securityGroups],
      logGroup,
      loggingFormat: LoggingFormat.JSON,
      // Unlike a failure destination, this keeps the event bare, so it can be sent to the queue again as it is.
      deadLetterQueue,
    });
    makeCodeReadable(this.function);
    acknowledge(this.function, 'L1', 'The bundle is built and tested for this runtime.');
    const resource = this.function.node.defaultChild as CfnFunction;
    // CDK makes every function depend on its role, which it also refers to. cfn-lint calls that redundant.
    resource.addMetadata('cfn-lint', { config: { ignore_checks: ['W3005'] } });

    if (tracing === undefined || tracing === Tracing.DISABLED) return;
    // The function's own `tracing` prop would put this wildcard in the default policy.
    resource.tracingConfig = { mode: tracing };
    const send = new PolicyStatement({
      actions: ['xray:PutTraceSegments', 'xray:PutTelemetryRecords'],
      resources: ['*'],
    });
    grantWithWildcards(this.role, 'Tracing', [send], 'These X-Ray actions take no resource.');
  }
}

/** The EC2 actions of AWS's managed policy for a VPC. That policy would also allow writing to every log group. */
function grantNetworkInterfaces(role: Role): void {
  const actions = [
    'ec2:CreateNetworkInterface',
    'ec2:DescribeNetworkInterfaces',
    'ec2:DescribeSubnets',
    'ec2:DeleteNetworkInterface',
    'ec2:AssignPrivateIpAddresses',
    'ec2:UnassignPrivateIpAddresses',
  ];
  const statement = new PolicyStatement({ actions, resources: ['*'] });
  grantWithWildcards(role, 'Vpc', [statement], 'Lambda needs these on all resources to manage its network interfaces.');
}
