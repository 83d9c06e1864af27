import { Aws, CfnDeletionPolicy, Fn, Token } from 'aws-cdk-lib';
import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import {
  CorsHttpMethod,
  type CorsPreflightOptions,
  HttpApi,
  HttpMethod,
  HttpStage,
  LogGroupLogDestination,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpIamAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2-authorizers';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { CfnLogGroup, LogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { ROUTES } from '../functions/contract/constants.ts';
import { createLogGroup, type LogSettings } from './logs.ts';
import type { TollSolverProps } from './props.ts';

const ACCESS_LOG = {
  requestId: '$context.requestId',
  runId: '$context.integration.requestId',
  time: '$context.requestTime',
  ip: '$context.identity.sourceIp',
  caller: '$context.identity.userArn',
  route: '$context.routeKey',
  status: '$context.status',
  latencyMs: '$context.responseLatency',
  error: '$context.error.message',
  integrationError: '$context.integrationErrorMessage',
};

/** The headers that a browser sends with a signed call. */
const CORS_HEADERS = ['authorization', 'content-type', 'x-amz-content-sha256', 'x-amz-date', 'x-amz-security-token'];

/** The HTTP API, with its one stage and its access log. */
export class SolverApi extends Construct {
  readonly api: HttpApi;
  readonly stage: HttpStage;
  readonly accessLogGroup: LogGroup;

  constructor(scope: Construct, id: string, fn: IFunction, props: TollSolverProps, logSettings: LogSettings) {
    super(scope, id);
    const integration = new HttpLambdaIntegration('Solver', fn);
    const corsPreflight = props.corsOrigins?.length ? corsFor(props.corsOrigins, props.corsHeaders) : undefined;
    this.api = new HttpApi(this, 'TollApi', {
      description: 'Solves the Erehwon toll puzzle',
      createDefaultStage: false,
      defaultAuthorizer: props.publicAccess ? undefined : (props.authorizer ?? new HttpIamAuthorizer()),
      // A catch-all route lets the function answer 404 and 405 itself. Leave that route out when CORS is on, because it
      // would also catch the preflight requests, which API Gateway must answer.
      defaultIntegration: corsPreflight ? undefined : integration,
      corsPreflight,
    });
    for (const route of ROUTES) {
      const [method, path] = route.split(' ') as [HttpMethod, string];
      // With CORS, HEAD needs routes of its own, because there is no catch-all route to take it.
      const methods = corsPreflight && method === HttpMethod.GET ? [method, HttpMethod.HEAD] : [method];
      this.api.addRoutes({ path, methods, integration });
    }
    this.accessLogGroup = createAccessLogGroup(this, logSettings);
    this.stage = new HttpStage(this, 'Stage', {
      httpApi: this.api,
      autoDeploy: true,
      throttle: { rateLimit: props.throttle?.rateLimit ?? 100, burstLimit: props.throttle?.burstLimit ?? 200 },
      accessLogSettings: {
        destination: new LogGroupLogDestination(this.accessLogGroup),
        format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
      },
    });
  }
}

/**
 * Creates the access log's group, with a name under /aws/vendedlogs/. A group with any other name must be listed in the
 * region's CloudWatch Logs resource policy. That policy has a size limit, and once it is full, no stage can deploy.
 */
function createAccessLogGroup(scope: Construct, settings: LogSettings): LogGroup {
  const group = createLogGroup(scope, settings);
  const resource = group.node.defaultChild as CfnLogGroup;
  const name = `/aws/vendedlogs/${Aws.STACK_NAME}/${resource.logicalId}`;
  // A group that outlives its stack would block the next stack of that name. So with a removal policy, the group's name
  // also holds the stack's unique id. That goes for every policy, so that a change of policy does not replace the group.
  resource.logGroupName = settings.removalPolicy ? `${name}/${Fn.select(2, Fn.split('/', Aws.STACK_ID))}` : name;
  // If the name changes, CloudFormation replaces the group. Retain the old group, so that its logs stay until they
  // expire.
  resource.cfnOptions.updateReplacePolicy = CfnDeletionPolicy.RETAIN;
  return group;
}

function corsFor(origins: readonly string[], headers: readonly string[] = []): CorsPreflightOptions {
  // If `headers` comes from a CloudFormation parameter, the list cannot be extended at synth time. In that case, have
  // CloudFormation join both lists into one string, and then split that string into one list.
  const allowHeaders = Token.isUnresolved(headers)
    ? Fn.split(',', `${CORS_HEADERS.join(',')},${Fn.join(',', [...headers])}`)
    : [...new Set([...CORS_HEADERS, ...headers])];
  return {
    allowOrigins: [...origins],
    allowMethods: [CorsHttpMethod.GET, CorsHttpMethod.HEAD, CorsHttpMethod.POST],
    allowHeaders,
    exposeHeaders: ['x-run-id'],
  };
}
