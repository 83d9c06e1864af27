import { Token } from 'aws-cdk-lib';
import { HttpNoneAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2';
import type { EventPattern } from 'aws-cdk-lib/aws-events';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { INPUTS_PREFIX, RUNS_PREFIX } from '../functions/contract/constants.ts';
import { MAX_BATCH_SIZE } from '../functions/contract/sizing.ts';
import { validateKey } from './key.ts';
import type { TollSolverProps } from './props.ts';

/** The props that apply only to a bucket that the construct creates. */
const EXPIRIES = ['expireRunsAfter', 'expireUploadsAfter'] as const;
const MAX_EXPIRY_DAYS = 36_500;
/** The only retention periods that CloudWatch Logs accepts. */
const LOG_DAYS = Object.values(RetentionDays).filter((days) => typeof days === 'number');
const ALLOWED_LOG_DAYS = `one of ${LOG_DAYS.join(', ')} (days, where ${RetentionDays.INFINITE} means for ever)`;
const IS_A_TOKEN = 'is known only when the stack is deployed';

/** Returns a message for each thing that is wrong with the props. What the CDK refuses clearly is left to it. */
export function validateProps(props: TollSolverProps): string[] {
  const errors: string[] = [];
  const conflict = (setting: string, names: readonly (keyof TollSolverProps)[]): void => {
    for (const name of names) if (props[name] !== undefined) errors.push(`${setting} conflicts with ${name}`);
  };
  if (props.publicAccess) conflict('publicAccess: true', ['authorizer']);
  // This authorizer would make a public API on which anyone could store.
  if (props.authorizer instanceof HttpNoneAuthorizer)
    errors.push('HttpNoneAuthorizer lets anyone in; use publicAccess: true');
  if (props.publicStorage && !props.publicAccess) errors.push('publicStorage needs a public API');
  if (props.publicStorage && props.storage === false) errors.push('storage: false conflicts with publicStorage');
  if (props.storage === false) conflict('storage: false', ['bucket', ...EXPIRIES]);
  else if (props.bucket) conflict('an existing bucket', EXPIRIES);
  if (props.monitoring === false) conflict('monitoring: false', ['alarmTopic']);
  if (props.alarmTopic?.masterKey?.keyId === 'alias/aws/sns') {
    errors.push('alarmTopic is encrypted with the AWS-managed key, which CloudWatch cannot use');
  }
  const badKey = props.encryptionKey && validateKey(props.encryptionKey);
  if (badKey) errors.push(badKey);

  // Insist on real booleans. A JavaScript caller or a context value could supply the string "false". That string is
  // truthy, so `publicAccess: "false"` would make the API public.
  for (const name of ['publicAccess', 'publicStorage', 'storage', 'monitoring', 'deadLetterRefusals'] as const) {
    const value: unknown = props[name];
    if (Token.isUnresolved(value)) errors.push(`${name} ${IS_A_TOKEN}, but it shapes the template; give a boolean`);
    else if (typeof (value ?? false) !== 'boolean')
      errors.push(`${name} is ${JSON.stringify(value)}; it must be a boolean`);
  }

  if (props.corsHeaders && !props.corsOrigins?.length) errors.push('corsHeaders needs corsOrigins');

  // `inRange` skips a CDK token, whose value is not known yet. CloudFormation checks that value during the deploy.
  const inRange = (name: string, value: number | undefined, min: number, max: number): void => {
    if (value === undefined || Token.isUnresolved(value) || (Number.isInteger(value) && value >= min && value <= max))
      return;
    errors.push(`${name} is ${value}; it must be a whole number from ${min} to ${max}`);
  };
  const { memorySize, timeout, securityGroups } = props.functionOverrides ?? {};
  const { corsOrigins, corsHeaders } = props;
  // Insist on real lists. A JavaScript caller could pass a string, which would be taken for a list of its characters.
  for (const [name, list] of Object.entries({ corsOrigins, corsHeaders, securityGroups }))
    if (!Array.isArray(list ?? [])) errors.push(`${name} must be a list`);
  if (securityGroups?.length === 0) errors.push('securityGroups is empty; leave it out to get a new group');
  inRange('memorySize', memorySize, 128, 10_240);
  inRange('eventConcurrency', props.eventConcurrency, 2, 1000);
  inRange('eventBatchSize', props.eventBatchSize, 1, MAX_BATCH_SIZE);
  if (!timeout?.isUnresolved()) inRange('timeout, in seconds,', timeout?.toSeconds({ integral: false }), 3, 900);
  else errors.push(`timeout ${IS_A_TOKEN}, but the queue's settings are worked out from it; give a fixed Duration`);
  for (const name of EXPIRIES) {
    const expiry = props[name];
    if (!expiry?.isUnresolved()) inRange(`${name}, in days,`, expiry?.toDays({ integral: false }), 1, MAX_EXPIRY_DAYS);
  }
  const { logRetention } = props;
  if (logRetention !== undefined && !Token.isUnresolved(logRetention) && !LOG_DAYS.includes(logRetention))
    errors.push(`logRetention is ${JSON.stringify(logRetention)}; it must be ${ALLOWED_LOG_DAYS}`);
  return errors;
}

/**
 * Returns what is wrong with the folder that a grant or a rule is limited to. A wrong one could open other people's
 * files: `acme` would also match `acme-labs/`, and an empty string or a wildcard would match every folder.
 */
export function validatePrefix(prefix: string | undefined): string[] {
  if (prefix === undefined) return [];
  const given = `the prefix is ${JSON.stringify(prefix)}`;
  if (!/^(?:[^/\\*?]+\/)+$/.test(prefix)) return [`${given}; it must be a folder such as "acme/", with no wildcard`];
  const top = [INPUTS_PREFIX, RUNS_PREFIX].find((folder) => prefix.startsWith(folder));
  return top ? [`${given}; leave out ${top}, which is added for you`] : [];
}

/**
 * Returns what is wrong with a pattern that is to narrow the rule of `onRunFinished`. The values in a pattern's list are
 * alternatives, so one more value for a field that the rule sets itself would make the rule match more events.
 */
export function validateRunPattern({ source, detailType, detail }: EventPattern = {}): string[] {
  const fields = {
    source,
    detailType,
    'detail.bucket.name': detail?.bucket?.name,
    'detail.object.key': detail?.object?.key,
  };
  const names = Object.entries(fields).flatMap(([name, values]) => (values ? [name] : []));
  if (names.length === 0) return [];
  return [`eventPattern sets ${names.join(' and ')}, which would widen the rule; to watch one folder, pass prefix`];
}
