import { Annotations, Stack } from 'aws-cdk-lib';
import { type IRole, PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IAlias, IKey } from 'aws-cdk-lib/aws-kms';
import type { Construct } from 'constructs';
import { asObject, type JsonObject } from '../functions/util/json-object.ts';

// This file adds the permissions that a customer-managed key needs, beyond those that the CDK grants itself.
//
// Statements in the key's policy must not name our resources. If the key were in another stack, the two stacks would
// then depend on each other.

/** The KMS actions that are needed to write and read data under a key. */
export const USE_KEY: string[] = ['kms:Decrypt', 'kms:GenerateDataKey'];

/** Returns what is wrong with the `encryptionKey` prop, if anything. */
export function validateKey(key: IKey): string | undefined {
  if (typeof key.keyArn !== 'string') return 'encryptionKey must be a key; to use an ARN, pass Key.fromKeyArn()';
  if (key.keyArn.includes(':alias/aws/'))
    return 'encryptionKey is an AWS-managed key, which EventBridge and CloudWatch cannot use; give a customer-managed key';
  if (importedAlias(key) === undefined) return undefined;
  return "encryptionKey is known only by its alias, but the log groups need the key's ARN; use Key.fromLookup() or Key.fromKeyArn()";
}

/** Returns the key that an alias stands for, or else the key itself. */
export function withoutAlias(key: IKey | IAlias): IKey {
  return 'aliasName' in key ? key.aliasTargetKey : key;
}

/**
 * If a key was imported by its alias, returns the resources and conditions that grant its use. The CDK's own grant does
 * nothing for such a key, because IAM cannot name a key by its alias.
 */
export function aliasPermission(
  key: IKey,
): { resources: string[]; conditions: Record<string, JsonObject> } | undefined {
  const alias = importedAlias(key);
  if (alias === undefined) return undefined;
  const conditions = { 'ForAnyValue:StringEquals': { 'kms:ResourceAliases': alias } };
  return { resources: [`${key.keyArn.slice(0, -alias.length)}key/*`], conditions };
}

/** Returns the key's alias if the key was imported by that alias, so that its own ARN is not known. */
function importedAlias(key: IKey | IAlias): string | undefined {
  if (!('aliasName' in key)) return /:(alias\/.+)$/.exec(key.keyArn)?.[1];
  try {
    // This getter throws when the alias was imported by name.
    key.aliasTargetKey;
    return undefined;
  } catch {
    return key.aliasName;
  }
}

/**
 * Lets the function and the log groups use the key. The policy of an imported key cannot be changed from here, so a
 * warning then lists every statement that its owner must add.
 */
export function connectKey(scope: Construct, key: IKey, role: IRole, encryptsTopic: boolean): void {
  // The function needs these actions for its dead letters and its log, even when storage is off.
  key.grant(role, ...USE_KEY, 'kms:DescribeKey');

  const forLogs = [allowLogGroups(scope), allowService(scope, 'delivery.logs')];
  if (forLogs.every((statement) => key.addToResourcePolicy(statement).statementAdded)) return;

  // The key is imported, so also list the statements for EventBridge and CloudWatch. For a key that this app creates,
  // the rules and the alarms add those themselves.
  const forOthers = [allowService(scope, 'events'), ...(encryptsTopic ? [allowService(scope, 'cloudwatch')] : [])];
  Annotations.of(scope).addWarningV2(
    'erehwon-tolls:importedKey',
    "The encryptionKey is imported, so its policy cannot be changed from here. The policy must let this account's IAM " +
      `policies grant use of the key, and its owner must add these statements: ${toReadableJson(scope, [...forLogs, ...forOthers])}`,
  );
}

/**
 * A statement for a resource's policy, which admits an AWS service on behalf of this account alone. By default it is for
 * a key's policy, and lets the service use the key.
 */
export function allowService(
  scope: Construct,
  service: string,
  actions: string[] = ['kms:Decrypt', 'kms:GenerateDataKey*'],
  resource = '*',
): PolicyStatement {
  return new PolicyStatement({
    principals: [new ServicePrincipal(`${service}.amazonaws.com`)],
    actions,
    resources: [resource],
    conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(scope).account } },
  });
}

function allowLogGroups(scope: Construct): PolicyStatement {
  const { partition, region, account } = Stack.of(scope);
  const logGroups = `arn:${partition}:logs:${region}:${account}:log-group:*`;
  return new PolicyStatement({
    principals: [new ServicePrincipal(`logs.${region}.amazonaws.com`)],
    actions: ['kms:Encrypt', 'kms:Decrypt', 'kms:ReEncrypt*', 'kms:GenerateDataKey*', 'kms:Describe*'],
    resources: ['*'],
    conditions: { ArnLike: { 'kms:EncryptionContext:aws:logs:arn': logGroups } },
  });
}

/** Writes statements as JSON for a person. A value that is not known until the deploy shows as `<AWS::Region>` or the like. */
function toReadableJson(scope: Construct, statements: readonly PolicyStatement[]): string {
  const flatten = (value: unknown): unknown => {
    const { Ref, 'Fn::Join': join } = asObject(value);
    if (Array.isArray(join)) return join[1].map(flatten).join(join[0]);
    return Ref ? `<${Ref}>` : value;
  };
  const resolved: unknown = Stack.of(scope).resolve(statements.map((statement) => statement.toStatementJson()));
  return JSON.stringify(resolved, (_, value) => flatten(value));
}
