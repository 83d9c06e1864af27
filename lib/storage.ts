import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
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
 * Lets the function read uploads, and read and write results. It must read a result to know whether it may replace it.
 * `grantRead` and `grantPut` are not used, because they would also let it list the bucket, tag objects and lock them.
 */
export function connectBucket({ function: fn, role }: SolverFunction, bucket: IBucket): void {
  const allow = (prefix: string, ...actions: string[]): PolicyStatement =>
    new PolicyStatement({ actions, resources: [bucket.arnForObjects(`${prefix}*`)] });
  const statements = [allow(INPUTS_PREFIX, 's3:GetObject'), allow(RUNS_PREFIX, 's3:GetObject', 's3:PutObject')];
  const key = bucket.encryptionKey;
  const byAlias = key && aliasPermission(key);
  if (byAlias) statements.push(new PolicyStatement({ actions: USE_KEY, ...byAlias }));
  else key?.grant(role, ...USE_KEY);
  const reason = 'Senders name their uploads, and each run has a folder of its own.';
  grantWithWildcards(role, 'Storage', statements, byAlias ? `${reason} A condition names the key's alias.` : reason);
  fn.addEnvironment(BUCKET_VARIABLE, bucket.bucketName);
}
