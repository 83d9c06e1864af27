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

interface SolverFunctionProps extends FunctionOverrides, LogSettings {
  readonly timeout: Duration;
  readonly deadLetterQueue: IQueue;
}

/** The Lambda function and its role. It deploys the prebuilt bundle, so a synth needs neither Docker nor a bundler. */
export class SolverFunction extends Construct {
  readonly function: LambdaFunction;
  readonly role: Role;

  constructor(scope: Construct, id: string, props: SolverFunctionProps) {
    super(scope, id);
    const { memorySize, timeout, tracing, vpc, vpcSubnets, securityGroups, deadLetterQueue } = props;
    const logGroup = createLogGroup(this, props);
    // Create our own role. The CDK's default one may write to every log group in the account.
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
      // Use a dead-letter queue, which gets a failed event unchanged and ready to replay. An on-failure destination
      // would wrap the event in a record of its own.
      deadLetterQueue,
    });
    makeCodeReadable(this.function);
    acknowledge(this.function, 'L1', 'The bundle is built and tested for this runtime.');
    const resource = this.function.node.defaultChild as CfnFunction;
    // Silence cfn-lint's warning about a redundant `DependsOn`. The CDK makes every function depend on its role.
    resource.addMetadata('cfn-lint', { config: { ignore_checks: ['W3005'] } });

    if (tracing === undefined || tracing === Tracing.DISABLED) return;
    // Turn tracing on by hand. The function's `tracing` prop would put a wildcard in the default policy, where cdk-nag
    // would report it.
    resource.tracingConfig = { mode: tracing };
    const send = new PolicyStatement({
      actions: ['xray:PutTraceSegments', 'xray:PutTelemetryRecords'],
      resources: ['*'],
    });
    grantWithWildcards(this.role, 'Tracing', [send], 'These X-Ray actions take no resource.');
  }
}

/**
 * Grants the EC2 actions that a function in a VPC needs. AWS's managed policy is not used, since it also allows writing
 * to every log group.
 */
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
