import { Duration } from 'aws-cdk-lib';
import type { HttpStage } from 'aws-cdk-lib/aws-apigatewayv2';
import {
  type Alarm,
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  LogQueryWidget,
  type Metric,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import type { SolverEvents } from './events.ts';
import { allowService } from './key.ts';

/** The alarms of a `TollSolver`. Each one already notifies its `alarmTopic`. */
export interface SolverAlarms {
  /** The API gave a 5xx reply. */
  readonly apiErrors: Alarm;
  /** A call crashed or timed out, or a direct invoke was refused or could not be stored. */
  readonly functionErrors: Alarm;
  /** Lambda throttled a call. */
  readonly functionThrottles: Alarm;
  /** A message has waited longer than all its tries should take. */
  readonly oldMessage: Alarm;
  /** The dead-letter queue holds a message. */
  readonly deadLetters: Alarm;
}

interface SolverMonitoringProps {
  readonly fn: LambdaFunction;
  readonly stage: HttpStage;
  readonly events: SolverEvents;
  readonly alarmTopic: ITopic | undefined;
  readonly encryptionKey: IKey | undefined;
}

/**
 * The dashboard's query for recent errors. The `message.*` fields come from the function's own log entry for a run.
 * A run that times out or runs out of memory writes no such entry. So the query also reads the `record.*` fields, which
 * come from Lambda's own report of the invocation.
 */
const LATEST_ERRORS = [
  'filter message.status in ["refused", "failed"] or (type = "platform.report" and record.status in ["timeout", "error", "failure"])',
  'sort @timestamp desc',
  'limit 50',
  'display @timestamp, message.runId, message.status, message.trigger, message.error, message.location, message.field, message.cause, record.requestId, record.status, record.errorType',
];

/** The alarms, their topic and the dashboard. */
export class SolverMonitoring extends Construct {
  readonly topic: ITopic;
  readonly alarms: SolverAlarms;
  readonly dashboard: Dashboard;

  constructor(scope: Construct, id: string, { fn, stage, events, alarmTopic, encryptionKey }: SolverMonitoringProps) {
    super(scope, id);
    // If the user gives no key, leave the topic unencrypted. CloudWatch cannot publish to a topic that uses the
    // AWS-managed key, and an alarm holds no user data.
    this.topic = alarmTopic ?? new Topic(this, 'Topic', { enforceSSL: true, masterKey: encryptionKey });
    // A topic's default policy would let CloudWatch publish, but `enforceSSL` replaces that policy.
    this.topic.addToResourcePolicy(allowService(this, 'cloudwatch', ['sns:Publish'], this.topic.topicArn));
    this.topic.masterKey?.addToResourcePolicy(allowService(this, 'cloudwatch'));

    const serverErrors = stage.metricServerError({ statistic: 'Sum' });
    const oldest = events.queue.metricApproximateAgeOfOldestMessage();
    const deadLetters = events.deadLetterQueue.metricApproximateNumberOfMessagesVisible();
    const [errors, throttles] = [fn.metricErrors(), fn.metricThrottles()];
    this.alarms = {
      apiErrors: this.#alarm('ApiErrors', serverErrors, 'The API gave a 5xx. Its access log holds the runId.'),
      functionErrors: this.#alarm(
        'FunctionErrors',
        errors,
        'A direct invoke was refused or failed, or a call crashed.',
      ),
      functionThrottles: this.#alarm(
        'FunctionThrottles',
        throttles,
        "Lambda turned calls away. Check the account's quota.",
      ),
      oldMessage: this.#alarm('OldMessage', oldest, 'The queue is not draining.', events.overdueAfter.toSeconds()),
      deadLetters: this.#alarm(
        'DeadLetters',
        deadLetters,
        'Events have failed for good. Inspect the dead-letter queue.',
      ),
    };

    const graph = (title: string, left: Metric[], right: Metric[]): GraphWidget =>
      new GraphWidget({ title, left, right, width: 8 });
    const p99 = { statistic: 'p99' };
    const apiCounts = [stage.metricCount({ statistic: 'Sum' }), stage.metricClientError({ statistic: 'Sum' })];
    this.dashboard = new Dashboard(this, 'Dashboard', {
      defaultInterval: Duration.hours(3),
      widgets: [
        [new AlarmStatusWidget({ title: 'Alarms', alarms: Object.values(this.alarms), width: 24 })],
        [
          graph('API', [...apiCounts, serverErrors], [stage.metricLatency(p99)]),
          graph('Function', [fn.metricInvocations(), errors, throttles], [fn.metricDuration(p99)]),
          graph('Queues', [events.queue.metricApproximateNumberOfMessagesVisible(), deadLetters], [oldest]),
        ],
        // The query runs, and is billed, only while someone has the dashboard open.
        [
          new LogQueryWidget({
            title: 'Latest refused and failed runs',
            logGroupNames: [fn.logGroup.logGroupName],
            queryLines: LATEST_ERRORS,
            width: 24,
            height: 9,
          }),
        ],
      ],
    });
  }

  #alarm(id: string, metric: Metric, alarmDescription: string, threshold = 1): Alarm {
    const treatMissingData = TreatMissingData.NOT_BREACHING;
    const alarm = metric.createAlarm(this, id, { threshold, evaluationPeriods: 1, treatMissingData, alarmDescription });
    alarm.addAlarmAction(new SnsAction(this.topic));
    return alarm;
  }
}
