import { Duration, Stack } from 'aws-cdk-lib';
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
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import type { SolverEvents } from './events.ts';

export interface SolverMonitoringProps {
  readonly fn: LambdaFunction;
  readonly stage: HttpStage;
  readonly events: SolverEvents;
  readonly alarmTopic: ITopic | undefined;
}

/**
 * Lambda's JSON log format puts the object that a run logs under `message`. A run that Lambda ends for time or memory logs
 * nothing, and only the `record` of Lambda's own report tells of it.
 */
const LATEST_ERRORS = [
  'filter message.status in ["refused", "failed"] or (type = "platform.report" and record.status in ["timeout", "error", "failure"])',
  'sort @timestamp desc',
  'limit 50',
  'display @timestamp, message.runId, message.status, message.trigger, message.error, message.cause, record.requestId, record.status, record.errorType',
];

export class SolverMonitoring extends Construct {
  readonly topic: ITopic;
  readonly dashboard: Dashboard;

  constructor(scope: Construct, id: string, { fn, stage, events, alarmTopic }: SolverMonitoringProps) {
    super(scope, id);
    // Not encrypted: CloudWatch cannot use the AWS-managed key, and an alarm holds no user data.
    this.topic = alarmTopic ?? new Topic(this, 'Topic', { enforceSSL: true });
    this.#letAlarmsPublish();

    const serverErrors = stage.metricServerError({ statistic: 'Sum' });
    const oldest = events.queue.metricApproximateAgeOfOldestMessage();
    const deadLetters = events.deadLetterQueue.metricApproximateNumberOfMessagesVisible();
    const alarms = [
      this.#alarm('ApiErrors', serverErrors, 1, 'The API gave a 5xx. Its access log holds the runId.'),
      this.#alarm('FunctionErrors', fn.metricErrors(), 1, 'A direct invoke was refused or failed, or a call crashed.'),
      this.#alarm('FunctionThrottles', fn.metricThrottles(), 1, "Lambda turned calls away. Check the account's quota."),
      this.#alarm('OldMessage', oldest, events.overdueAfter.toSeconds(), 'The queue is not draining.'),
      this.#alarm('DeadLetters', deadLetters, 1, 'Events have failed for good. Inspect the dead-letter queue.'),
    ];

    const graph = (title: string, left: Metric[], right: Metric[]): GraphWidget =>
      new GraphWidget({ title, left, right, width: 8 });
    const p99 = { statistic: 'p99' };
    const apiCounts = [stage.metricCount({ statistic: 'Sum' }), stage.metricClientError({ statistic: 'Sum' })];
    this.dashboard = new Dashboard(this, 'Dashboard', {
      defaultInterval: Duration.hours(3),
      widgets: [
        [new AlarmStatusWidget({ title: 'Alarms', alarms, width: 24 })],
        [
          graph('API', [...apiCounts, serverErrors], [stage.metricLatency(p99)]),
          graph(
            'Function',
            [fn.metricInvocations(), fn.metricErrors(), fn.metricThrottles()],
            [fn.metricDuration(p99)],
          ),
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

  #alarm(id: string, metric: Metric, threshold: number, alarmDescription: string): Alarm {
    const treatMissingData = TreatMissingData.NOT_BREACHING;
    const alarm = metric.createAlarm(this, id, { threshold, evaluationPeriods: 1, treatMissingData, alarmDescription });
    alarm.addAlarmAction(new SnsAction(this.topic));
    return alarm;
  }

  /** Any policy on a topic, even the TLS-only one, replaces the default that lets CloudWatch publish. */
  #letAlarmsPublish(): void {
    const allow = (actions: string[], resource: string): PolicyStatement =>
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
        actions,
        resources: [resource],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      });
    this.topic.addToResourcePolicy(allow(['sns:Publish'], this.topic.topicArn));
    this.topic.masterKey?.addToResourcePolicy(allow(['kms:Decrypt', 'kms:GenerateDataKey*'], '*'));
  }
}
