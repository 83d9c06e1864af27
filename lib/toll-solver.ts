import { Stack } from 'aws-cdk-lib';
import type { HttpApi, HttpStage } from 'aws-cdk-lib/aws-apigatewayv2';
import type { Dashboard } from 'aws-cdk-lib/aws-cloudwatch';
import { Match, Rule } from 'aws-cdk-lib/aws-events';
import { Grant, type IGrantable } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { LogGroup } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { DEAD_LETTER_REFUSALS_VARIABLE, HTTP_STORAGE_VARIABLE } from '../functions/contract/constants.ts';
import { keyOf } from '../functions/storage/keys.ts';
import { SolverApi } from './api.ts';
import { objectCreated, SolverEvents } from './events.ts';
import { SolverFunction } from './function.ts';
import { grantReadResults, grantUpload } from './grants.ts';
import { connectKey, withoutAlias } from './key.ts';
import { type SolverAlarms, SolverMonitoring } from './monitoring.ts';
import type { RunFinishedOptions, TollSolverProps } from './props.ts';
import { sizeFunction } from './sizing.ts';
import { connectBucket, createBucket } from './storage.ts';
import { validatePrefix, validateProps, validateRunPattern } from './validate.ts';

export type { SolverAlarms } from './monitoring.ts';
export type { FunctionOverrides, RunFinishedOptions, TollSolverProps } from './props.ts';

/**
 * The Erehwon toll solver: one function behind an HTTP API and a queue, with a bucket for uploads and answers.
 * @example
 * import { App, CfnOutput, Stack } from 'aws-cdk-lib';
 * import { TollSolver } from 'erehwon-tolls';
 *
 * const stack = new Stack(new App(), 'Tolls');
 * const solver = new TollSolver(stack, 'Solver');
 * new CfnOutput(stack, 'ApiUrl', { value: solver.url });
 */
export class TollSolver extends Construct {
  /** The one Lambda function, which serves the API, the queue and direct invokes. */
  readonly function: LambdaFunction;
  /** The HTTP API in front of the function. */
  readonly api: HttpApi;
  /** The API's one stage, `$default`. A custom domain is mapped to it. */
  readonly stage: HttpStage;
  /** The API's address, with no slash at the end. */
  readonly url: string;
  /** The API's access log. The function's own log is `function.logGroup`. */
  readonly accessLogGroup: LogGroup;
  /** Takes uploads under `inputs/`, and holds results under `runs/`. Undefined with `storage: false`. */
  readonly bucket: IBucket | undefined;
  /** Every event passes through it. A message that you send to it is solved and stored. */
  readonly queue: Queue;
  /** Holds the events that failed for good, for up to 14 days. */
  readonly deadLetterQueue: Queue;
  /** The five alarms, by name. Undefined with `monitoring: false`. */
  readonly alarms: SolverAlarms | undefined;
  /** Where the alarms go. Undefined with `monitoring: false`. */
  readonly alarmTopic: ITopic | undefined;
  /** Shows the alarms, the traffic and the latest errors. Undefined with `monitoring: false`. */
  readonly dashboard: Dashboard | undefined;

  constructor(scope: Construct, id: string, props: TollSolverProps = {}) {
    super(scope, id);
    this.#refuse(validateProps(props));
    // If a user adds a notification to the bucket and later removes it, this flag keeps the bucket's events flowing to
    // EventBridge. It must be set before the construct has children.
    this.node.setContext('@aws-cdk/aws-s3:keepNotificationInImportedBucket', true);
    const { logRetention, removalPolicy, alarmTopic } = props;
    const encryptionKey = props.encryptionKey && withoutAlias(props.encryptionKey);
    const logSettings = { logRetention, encryptionKey, removalPolicy };
    const sizing = sizeFunction(this, props);

    // The construct ids of the bucket and the queues determine their logical ids. Changing one would replace the
    // resource, and lose its data.
    const events = new SolverEvents(this, 'Events', { ...sizing, encryptionKey, removalPolicy });
    const { queue, deadLetterQueue } = events;
    const bucket = props.storage === false ? undefined : (props.bucket ?? createBucket(this, props, encryptionKey));
    const solver = new SolverFunction(this, 'Function', {
      ...props.functionOverrides,
      ...sizing,
      ...logSettings,
      deadLetterQueue,
    });
    const fn = solver.function;
    if (bucket) connectBucket(solver, bucket);
    if (props.deadLetterRefusals === false) fn.addEnvironment(DEAD_LETTER_REFUSALS_VARIABLE, 'false');
    if (props.publicAccess && !props.publicStorage) fn.addEnvironment(HTTP_STORAGE_VARIABLE, 'false');
    events.connect(fn, bucket, props);
    const { api, stage, accessLogGroup } = new SolverApi(this, 'Api', fn, props, logSettings);
    const monitoring =
      props.monitoring === false
        ? undefined
        : new SolverMonitoring(this, 'Monitoring', { fn, stage, events, alarmTopic, encryptionKey });
    if (encryptionKey) connectKey(this, encryptionKey, solver.role, monitoring !== undefined && !alarmTopic);

    this.function = fn;
    this.api = api;
    this.stage = stage;
    this.url = api.apiEndpoint;
    this.accessLogGroup = accessLogGroup;
    this.bucket = bucket;
    this.queue = queue;
    this.deadLetterQueue = deadLetterQueue;
    this.alarms = monitoring?.alarms;
    this.alarmTopic = monitoring?.topic;
    this.dashboard = monitoring?.dashboard;
  }

  /** Lets `grantee` call every route with a request signed by SigV4. */
  grantInvokeApi(grantee: IGrantable): Grant {
    const arn = Stack.of(this).formatArn({ service: 'execute-api', resource: this.api.apiId, resourceName: '*' });
    return Grant.addToPrincipal({ grantee, actions: ['execute-api:Invoke'], resourceArns: [arn] });
  }

  /**
   * Lets `grantee` upload under `inputs/`, in parts too, and use the bucket's key if it has one.
   * @param prefix Limits the grant to one folder. With `acme/`, the grantee may upload only under `inputs/acme/`.
   */
  grantUpload(grantee: IGrantable, prefix?: string): Grant {
    return grantUpload(this.#bucketFor('grantUpload', prefix), grantee, prefix);
  }

  /**
   * Lets `grantee` read, list and wait for results under `runs/`, and use the bucket's key if it has one.
   * @param prefix Limits the grant to one folder. With `acme/`, it covers the results of uploads under `inputs/acme/`.
   */
  grantReadResults(grantee: IGrantable, prefix?: string): Grant {
    return grantReadResults(this.#bucketFor('grantReadResults', prefix), grantee, prefix);
  }

  /**
   * Creates a rule that fires each time a run writes its `answer.json`, which holds an answer or a refusal. The rule is on
   * the default bus whatever `eventBus` is, because S3 sends its events there. If the target is in another stack, pass that
   * stack as `crossStackScope`.
   */
  onRunFinished(id: string, { target, prefix, ...options }: RunFinishedOptions = {}): Rule {
    const bucket = this.#bucketFor('onRunFinished', prefix);
    this.#refuse(validateRunPattern(options.eventPattern));
    const rule = new Rule(this, id, options);
    rule.addEventPattern(objectCreated(bucket, Match.wildcard(keyOf(`${prefix ?? ''}*`, 'answer.json'))));
    rule.addTarget(target);
    return rule;
  }

  /** Returns the bucket for a method that needs one, after checking the prefix that the method was given. */
  #bucketFor(method: string, prefix: string | undefined): IBucket {
    if (!this.bucket) throw new Error(`${this.node.path}: ${method} needs a bucket, but storage is false`);
    this.#refuse(validatePrefix(prefix));
    return this.bucket;
  }

  #refuse(errors: readonly string[]): void {
    if (errors.length > 0) throw new Error(`${this.node.path}: ${errors.join('; ')}`);
  }
}
