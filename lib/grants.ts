import { Grant, type IGrantable, PrincipalWithConditions } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { INPUTS_PREFIX, RUNS_PREFIX } from '../functions/contract/constants.ts';
import { aliasPermission, USE_KEY } from './key.ts';

// These grants are for a team's own code. They are narrower than the bucket's `grantPut` and `grantRead`, which also
// allow tagging objects and listing the whole bucket.

export function grantUpload(bucket: IBucket, grantee: IGrantable): Grant {
  // PutObject covers an upload in parts too, except for cleaning up one that failed.
  const actions = ['s3:PutObject', 's3:AbortMultipartUpload'];
  const resourceArns = [bucket.arnForObjects(`${INPUTS_PREFIX}*`)];
  const write = Grant.addToPrincipalOrResource({ grantee, actions, resourceArns, resource: bucket });
  // The key grant includes Decrypt, which an upload in parts needs.
  return withBucketKey(write, bucket, grantee, USE_KEY);
}

export function grantReadResults(bucket: IBucket, grantee: IGrantable): Grant {
  const resourceArns = [bucket.arnForObjects(`${RUNS_PREFIX}*`)];
  const read = Grant.addToPrincipalOrResource({ grantee, actions: ['s3:GetObject'], resourceArns, resource: bucket });

  // Allow listing runs/ too. Without that, S3 answers 403 for a result that is not there yet, and a waiter gives up.
  const conditions = { StringLike: { 's3:prefix': `${RUNS_PREFIX}*` } };
  const list = Grant.addToPrincipalOrResource({
    // An older CDK leaves `conditions` out of the bucket's policy, so the principal carries them too.
    grantee: new PrincipalWithConditions(grantee.grantPrincipal, conditions),
    actions: ['s3:ListBucket'],
    resourceArns: [bucket.bucketArn],
    resource: bucket,
    conditions,
  });
  return withBucketKey(read.combine(list), bucket, grantee, ['kms:Decrypt']);
}

/** Adds `actions` on the bucket's key to a grant, if the bucket has a key. */
function withBucketKey(
  grant: Grant,
  { encryptionKey }: IBucket,
  grantee: IGrantable,
  actions: readonly string[],
): Grant {
  if (!encryptionKey) return grant;
  const byAlias = aliasPermission(encryptionKey);
  if (!byAlias) return grant.combine(encryptionKey.grant(grantee, ...actions));
  const { resources, conditions } = byAlias;
  return grant.combine(Grant.addToPrincipal({ grantee, actions: [...actions], resourceArns: resources, conditions }));
}
