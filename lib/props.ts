import type { Duration, RemovalPolicy } from 'aws-cdk-lib';
import type { IHttpRouteAuthorizer, ThrottleSettings } from 'aws-cdk-lib/aws-apigatewayv2';
import type { ISecurityGroup, IVpc, SubnetSelection } from 'aws-cdk-lib/aws-ec2';
import type { IEventBus, OnEventOptions } from 'aws-cdk-lib/aws-events';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { Tracing } from 'aws-cdk-lib/aws-lambda';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';

/** The settings of a `TollSolver`. Props that conflict throw at once. */
export interface TollSolverProps {
  /**
   * Open the API to everyone. It stays throttled, and refuses to store unless `publicStorage` is set.
   * @default false: every route needs IAM (SigV4)
   */
  readonly publicAccess?: boolean;
  /**
   * Let the callers of a public API store their runs. Anyone can then write to the bucket, at your cost. Events and
   * direct invokes are stored either way.
   * @default false
   */
  readonly publicStorage?: boolean;
  /**
   * Guard every route with this instead of IAM.
   * @default IAM
   */
  readonly authorizer?: IHttpRouteAuthorizer;
  /**
   * The origins whose pages may call the API, such as `https://example.com`.
   * Setting this removes the API's catch-all route. API Gateway then returns its own 404 for any unknown path, even
   * `/solve/` with a slash at the end.
   * @default none
   */
  readonly corsOrigins?: readonly string[];
  /**
   * More headers that those pages may send, such as `x-api-key` for an authorizer. It needs `corsOrigins`.
   * @default only `authorization`, `content-type` and those of a signed call
   */
  readonly corsHeaders?: readonly string[];
  /**
   * The limit on calls to each route, from all callers together.
   * @default 100 a second, in bursts of 200
   */
  readonly throttle?: ThrottleSettings;
  /**
   * With false there is no bucket, no upload trigger and no S3 permission.
   * @default true
   */
  readonly storage?: boolean;
  /**
   * An existing bucket to use. Turn on its EventBridge notifications, or uploads will not be answered.
   * If the bucket has an `encryptionKey`, the key's policy must either allow the function's role or delegate to IAM.
   * @default a new bucket: private, encrypted, versioned and TLS-only. It deletes unfinished multipart uploads after 7
   * days.
   */
  readonly bucket?: IBucket;
  /**
   * Deletes results, under `runs/` in the new bucket, after this many whole days. Their old versions go a day later.
   * To use a CloudFormation parameter, pass `Duration.days(parameter.valueAsNumber)`.
   * @default never
   */
  readonly expireRunsAfter?: Duration;
  /**
   * Delete what is under `inputs/` in the new bucket, in the same way as `expireRunsAfter`. A dead letter cannot be
   * replayed once its upload has expired. Dead letters are kept for 14 days.
   * @default never
   */
  readonly expireUploadsAfter?: Duration;
  /**
   * How long to keep the function's log and the API's access log.
   * @default RetentionDays.ONE_MONTH
   */
  readonly logRetention?: RetentionDays;
  /**
   * A customer-managed KMS key, in the stack's region. It encrypts the new bucket, both queues, both log groups and the new
   * alarm topic. A `bucket` or an `alarmTopic` of your own is left as it is. If the key is imported, a warning lists the
   * statements that its owner must add to its policy.
   * @default S3, SQS and CloudWatch Logs use keys of their own, and the topic is not encrypted
   */
  readonly encryptionKey?: IKey;
  /**
   * What happens to the new bucket, the dead-letter queue and both logs when the stack is destroyed. `DESTROY` succeeds
   * only once the bucket is empty. The main queue is always deleted, or it would accept messages that nothing reads.
   * @default the bucket is kept, unless the deploy that creates it rolls back, and the rest is deleted
   */
  readonly removalPolicy?: RemovalPolicy;
  /**
   * Where `Solve Requested` events arrive. S3 sends upload events to the default bus regardless.
   * @default the default bus
   */
  readonly eventBus?: IEventBus;
  /**
   * How many invocations may work on the queue at once, from 2 to 1,000. They count against the account's concurrency
   * quota, which HTTP callers share, so keep this well below it.
   * @default 5
   */
  readonly eventConcurrency?: number;
  /**
   * The most messages that one invocation takes from the queue, from 1 to 10. Choose 10 if all messages are small, and
   * 1 if large uploads run out of time.
   * @default the largest batch that would finish in time if every message were an upload of 50,000 rows
   */
  readonly eventBatchSize?: number;
  /**
   * Whether invalid events go to the dead-letter queue. With false, the function stores an invalid event's error in S3,
   * and deletes the message. If the error is not stored, the event still goes to the dead-letter queue.
   * @default true: an invalid event is tried five times, and then goes to the dead-letter queue
   */
  readonly deadLetterRefusals?: boolean;
  /**
   * Where alarms go. An imported topic's policy, and its key's, must already let CloudWatch publish.
   * @default a new topic
   */
  readonly alarmTopic?: ITopic;
  /**
   * With false there are no alarms and no dashboard. Logs stay.
   * @default true
   */
  readonly monitoring?: boolean;
  /**
   * The function's memory, timeout, tracing and network.
   * @default see each field
   */
  readonly functionOverrides?: FunctionOverrides;
}

/** The settings of the Lambda function that may be changed. */
export interface FunctionOverrides {
  /**
   * The function's memory, in MB. More memory gives more CPU, so the default `eventBatchSize` grows with it.
   * 1769 gives one whole vCPU. Below 384 the synth warns, because the largest requests may run out of memory.
   * If the value is a CloudFormation parameter, batches are sized for 384 MB.
   * @default 512, which is the most that some new AWS accounts allow
   */
  readonly memorySize?: number;
  /**
   * The function's timeout, from 3 seconds to 15 minutes. It cannot be a CloudFormation parameter, because the queue's
   * visibility timeout, batch size and age alarm are worked out from it.
   * @default 75 seconds
   */
  readonly timeout?: Duration;
  /**
   * X-Ray tracing.
   * @default Tracing.DISABLED
   */
  readonly tracing?: Tracing;
  /**
   * Run the function in this VPC. Its subnets need a route to S3, such as a gateway endpoint or a NAT gateway.
   * @default no VPC
   */
  readonly vpc?: IVpc;
  /**
   * The subnets to run in. It needs `vpc`.
   * @default the VPC's private subnets
   */
  readonly vpcSubnets?: SubnetSelection;
  /**
   * The function's security groups, which must allow outbound HTTPS to S3. This setting needs `vpc`.
   * @default a new security group that allows all outbound traffic, and nothing inbound
   */
  readonly securityGroups?: readonly ISecurityGroup[];
}

/** The settings of the rule that `onRunFinished` creates. */
export interface RunFinishedOptions extends OnEventOptions {
  /**
   * Limits the rule to one folder. With `acme/`, it fires only for the results of uploads under `inputs/acme/`.
   * @default every run
   */
  readonly prefix?: string;
}
