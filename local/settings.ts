import { devNull } from 'node:os';
import { BUCKET_VARIABLE } from '../functions/contract/constants.ts';

// Every local AWS client gets these settings and a loopback endpoint. So none can reach real AWS, whatever the shell's
// settings are.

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
    // Set the mode explicitly. A profile could set it to "auto", which calls the EC2 metadata service.
    defaultsMode: 'standard',
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
  };
}

/**
 * Returns all the environment variables of the local function. The endpoint should be an IP address, which makes the
 * SDK use path-style S3 URLs.
 */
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
