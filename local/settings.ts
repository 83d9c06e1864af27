import { devNull } from 'node:os';
import { BUCKET_VARIABLE } from '../functions/contract/constants.ts';

// Whatever the shell holds, nothing here can reach real AWS: every client gets these values and a loopback endpoint.

export const HOST = '127.0.0.1';
export const REGION = 'us-east-1';
export const ACCOUNT = '000000000000';
export const BUCKET = 'erehwon-local';
const DUMMY = 'local';

export interface ClientConfig {
  readonly endpoint: string;
  readonly region: string;
  readonly credentials: { readonly accessKeyId: string; readonly secretAccessKey: string };
  readonly defaultsMode: 'standard';
  readonly useFipsEndpoint: false;
  readonly useDualstackEndpoint: false;
}

export function clientConfig(endpoint: string): ClientConfig {
  return {
    endpoint,
    region: REGION,
    credentials: { accessKeyId: DUMMY, secretAccessKey: DUMMY },
    // A profile could set this to "auto", which asks the EC2 metadata service.
    defaultsMode: 'standard',
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
  };
}

/** The function's whole environment. An endpoint that is an IP address makes the SDK use path-style S3 URLs. */
export function functionEnvironment(endpoint: string, bucket: string): Record<string, string> {
  return {
    [BUCKET_VARIABLE]: bucket,
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: REGION,
    AWS_ACCESS_KEY_ID: DUMMY,
    AWS_SECRET_ACCESS_KEY: DUMMY,
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
}
