import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import type { Options } from '../options.ts';
import { credentialsFor } from './credentials.ts';
import { httpsAgents, sdkHandler } from './network.ts';
import { loadSettings } from './settings.ts';

/** The calls to S3 that `grantUpload` and `grantReadResults` allow. Each throws a `Failure` that names its cause. */
export interface Bucket {
  put(key: string, body: string): Promise<unknown>;
  get(key: string): Promise<string>;
  has(key: string): Promise<boolean>;
}

const UNSIGNED = {
  credentials: { accessKeyId: 'none', secretAccessKey: 'none' },
  signer: { sign: async <Request>(request: Request): Promise<Request> => request },
};
const CHECK_NETWORK = 'Check your network, and any HTTPS_PROXY, AWS_CA_BUNDLE or AWS_ENDPOINT_URL_S3.';
const HINTS: Record<number, string> = {
  403: 'The caller needs current credentials, with grantUpload and grantReadResults. If those are for one folder, pass --bucket NAME/FOLDER/.',
  404: "Check the name against the stack's BucketName output.",
};

export async function openBucket(Bucket: string, options: Options): Promise<Bucket> {
  const settings = await loadSettings(options);
  const agentFor = httpsAgents(settings.caBundle);
  // Any region will do for a start, since S3 redirects the client to the bucket's own.
  const region = options.region ?? settings.region ?? 'us-east-1';
  const s3 = new S3Client({
    region,
    followRegionRedirects: true,
    profile: options.profile,
    maxAttempts: settings.maxAttempts,
    requestHandler: sdkHandler(agentFor, options.timeout),
    ...(options.signRequest ? { credentials: credentialsFor(options, region, agentFor) } : UNSIGNED),
  });

  function attempt<T>(verb: string, key: string, call: () => Promise<T>): Promise<T> {
    return call().catch((error: Error & { $metadata?: { httpStatusCode?: number } }) => {
      if (error instanceof Failure) throw error;
      const hint = HINTS[error.$metadata?.httpStatusCode ?? 0] ?? CHECK_NETWORK;
      throw new Failure(printable(`cannot ${verb} s3://${Bucket}/${key} (${error})`), hint);
    });
  }
  const read = async (Key: string): Promise<string> =>
    (await s3.send(new GetObjectCommand({ Bucket, Key }))).Body?.transformToString() ?? '';
  return {
    put: (Key, Body) => attempt('write', Key, () => s3.send(new PutObjectCommand({ Bucket, Key, Body }))),
    get: (key) => attempt('read', key, () => read(key)),
    // List the key, and do not GET it. A GET may answer 403 both for a key that is denied and for one that is missing.
    async has(Prefix): Promise<boolean> {
      const list = await attempt('look for', Prefix, () => s3.send(new ListObjectsV2Command({ Bucket, Prefix })));
      return Boolean(list.Contents?.length);
    },
  };
}
