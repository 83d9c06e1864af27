import { Grant, type IGrantable, type PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { INPUTS_PREFIX, RUNS_PREFIX } from '../functions/contract/constants.ts';
import { aliasPermission, USE_KEY } from './key.ts';

// These grants are for a team's own code, and for its partners. They are narrower than the bucket's `grantPut` and
// `grantRead`, which also allow tagging objects and listing the whole bucket.

export function grantUpload(bucket: IBucket, grantee: IGrantable, prefix = ''): Grant {
  // PutObject covers an upload in parts too, except for cleaning up one that failed.
  const actions = ['s3:PutObject', 's3:AbortMultipartUpload'];
  const resourceArns = [bucket.arnForObjects(`${INPUTS_PREFIX}${prefix}*`)];
  const write = Grant.addToPrincipalOrResource({ grantee, actions, resourceArns, resource: bucket });
  // The key grant includes Decrypt, which an upload in parts needs.
  return withBucketKey(write, bucket, grantee, USE_KEY);
}

export function grantReadResults(bucket: IBucket, grantee: IGrantable, prefix = ''): Grant {
  const folder = `${RUNS_PREFIX}${prefix}`;
  // Each of a partner's results is in a subfolder. `runs/acme/answer.json` belongs to someone else's run, called `acme`.
  const resourceArns = [bucket.arnForObjects(prefix ? `${folder}*/*` : `${folder}*`)];
  const read = Grant.addToPrincipalOrResource({ grantee, actions: ['s3:GetObject'], resourceArns, resource: bucket });
  // Without the right to list, S3 answers 403 for a result that is not there yet, and a waiter gives up.
  return withBucketKey(read.combine(grantList(bucket, grantee, folder)), bucket, grantee, ['kms:Decrypt']);
}

function grantList(bucket: IBucket, grantee: IGrantable, folder: string): Grant {
  const conditions = { StringLike: { 's3:prefix': `${folder}*` } };
  // For a grantee in another account, an older CDK leaves `conditions` out of the bucket's policy. So add them here.
  const addToResourcePolicy = (statement: PolicyStatement): ReturnType<IBucket['addToResourcePolicy']> => {
    statement.addConditions(conditions);
    return bucket.addToResourcePolicy(statement);
  };
  return Grant.addToPrincipalOrResource({
    grantee,
    actions: ['s3:ListBucket'],
    resourceArns: [bucket.bucketArn],
    resource: { env: bucket.env, addToResourcePolicy },
    conditions,
  });
}

/** Adds `actions` on the bucket's key to a grant, if the bucket has a key. */
function withBucketKey(grant: Grant, { encryptionKey }: IBucket, grantee: IGrantable, actions: string[]): Grant {
  if (!encryptionKey) return grant;
  const byAlias = aliasPermission(encryptionKey);
  if (!byAlias) return grant.combine(encryptionKey.grant(grantee, ...actions));
  const { resources, conditions } = byAlias;
  return grant.combine(Grant.addToPrincipal({ grantee, actions, resourceArns: resources, conditions }));
}
