import { Annotations, CfnResource, Duration, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { type IRole, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket, type IBucket } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { BUCKET_VARIABLE, INPUTS_PREFIX, RUNS_PREFIX } from '../functions/contract/constants.ts';
import { acknowledge, grantWithWildcards } from './cdk-nag.ts';
import type { SolverFunction } from './function.ts';
import { aliasPermission, USE_KEY } from './key.ts';
import type { TollSolverProps } from './props.ts';

/**
 * The parts of an unfinished upload are deleted after this long, or they would be billed for ever. Even the slowest
 * upload is done by then.
 */
const ABANDONED_AFTER = Duration.days(7);

/**
 * A bucket that keeps sending its events to EventBridge when a user adds a notification. The CDK adds one through a
 * custom resource, which overwrites all of the bucket's notification settings.
 */
class UploadBucket extends Bucket {
  override addEventNotification(...notification: Parameters<Bucket['addEventNotification']>): void {
    super.addEventNotification(...notification);
    this.enableEventBridgeNotification();
  }
}

/**
 * Keeps EventBridge on when the CDK's custom resource for bucket notifications is deleted. Call this before `scope` has
 * children.
 */
export function preserveBucketNotifications(scope: Construct): void {
  scope.node.setContext('@aws-cdk/aws-s3:keepNotificationInImportedBucket', true);
}

export function createBucket(scope: Construct, props: TollSolverProps, encryptionKey: IKey | undefined): Bucket {
  // A plain RETAIN would leave an empty bucket behind each time that a first deploy rolls back.
  const { removalPolicy = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE } = props;
  const bucket = new UploadBucket(scope, 'Bucket', {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    // Bucket Keys spare S3 a call to KMS for each object.
    ...(encryptionKey ? { encryptionKey, bucketKeyEnabled: true } : { encryption: BucketEncryption.S3_MANAGED }),
    enforceSSL: true,
    versioned: true,
    removalPolicy,
  });
  // Keep the policy along with the bucket. It is a separate resource, and without it a kept bucket would accept plain
  // HTTP.
  bucket.policy?.applyRemovalPolicy(removalPolicy);
  acknowledge(bucket, 'S1', 'Every run is logged, and access logs would need a second bucket.');
  // Turn EventBridge on directly. The prop `eventBridgeEnabled` would add a custom resource for this one setting.
  (bucket.node.defaultChild as CfnBucket).notificationConfiguration = {
    eventBridgeConfiguration: { eventBridgeEnabled: true },
  };
  const expirations = { [RUNS_PREFIX]: props.expireRunsAfter, [INPUTS_PREFIX]: props.expireUploadsAfter };
  for (const [prefix, expiration] of Object.entries(expirations)) {
    // In a versioned bucket, `expiration` only hides an object. `noncurrentVersionExpiration` deletes it a day later.
    if (expiration) bucket.addLifecycleRule({ prefix, expiration, noncurrentVersionExpiration: Duration.days(1) });
  }
  bucket.addLifecycleRule({ abortIncompleteMultipartUploadAfter: ABANDONED_AFTER });
  return bucket;
}

/**
 * Adds an info message if a bucket in this app sends no events. Such a bucket is fine if it holds only results. So this
 * must not be a warning, which would fail `cdk synth --strict`.
 * The check runs during the synth, since the app may turn events on after this call.
 */
export function reportIfEventBridgeIsOff(scope: Construct, bucket: IBucket): void {
  if (!CfnResource.isCfnResource(bucket.node.defaultChild)) return;
  const validate = (): string[] => {
    // The setting may be on the bucket, in an override, or on the custom resource that CDK puts below it.
    const resources = bucket.node.findAll().filter(CfnResource.isCfnResource) as unknown as Renderable[];
    const template = JSON.stringify(
      resources.map((resource) => Stack.of(bucket).resolve(resource._toCloudFormation())),
    );
    if (/"EventBridgeConfiguration":(?!\{"EventBridgeEnabled":false)/.test(template)) return [];
    Annotations.of(scope).addInfo(
      `The bucket ${bucket.node.path} sends no events, so no upload will be answered. Create it with eventBridgeEnabled: true.`,
    );
    return [];
  };
  scope.node.addValidation({ validate });
}

/** Every CfnResource has this method, but the CDK leaves it out of its types. */
interface Renderable {
  _toCloudFormation(): object;
}

/**
 * Lets the function read uploads, and read and write results. It must read a result to know whether it may replace it.
 * `grantRead` and `grantPut` are not used, because they would also let it list the bucket, tag objects and lock them.
 */
export function connectBucket({ function: fn, role }: SolverFunction, bucket: IBucket): void {
  const allow = (prefix: string, ...actions: string[]): PolicyStatement =>
    new PolicyStatement({ actions, resources: [bucket.arnForObjects(`${prefix}*`)] });
  const statements = [allow(INPUTS_PREFIX, 's3:GetObject'), allow(RUNS_PREFIX, 's3:GetObject', 's3:PutObject')];
  grantWithWildcards(role, 'Storage', statements, 'Senders name their uploads, and each run has a folder of its own.');
  if (bucket.encryptionKey) grantKey(role, bucket.encryptionKey);
  fn.addEnvironment(BUCKET_VARIABLE, bucket.bucketName);
}

function grantKey(role: IRole, key: IKey): void {
  const byAlias = aliasPermission(key);
  if (!byAlias) {
    key.grant(role, ...USE_KEY);
    return;
  }
  const statement = new PolicyStatement({ actions: [...USE_KEY], ...byAlias });
  grantWithWildcards(role, 'Key', [statement], 'The condition admits only the key that has this alias.');
}
