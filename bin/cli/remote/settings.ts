import { loadConfig, NODE_REGION_CONFIG_FILE_OPTIONS, parseKnownFiles } from '@smithy/core/config';
import { DEFAULT_MAX_ATTEMPTS } from '@smithy/core/retry';
import { quote } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import type { Options } from '../options.ts';

/** The AWS settings that we read as the AWS CLI does: from the environment, or else from the profile. */
export interface AwsSettings {
  readonly region: string | undefined;
  readonly maxAttempts: number;
  /** The path of a PEM file of certificate authorities, which are trusted instead of the usual ones. */
  readonly caBundle: string | undefined;
}

export async function loadSettings({ profile, signRequest }: Options): Promise<AwsSettings> {
  // Check that the profile in --profile or AWS_PROFILE exists. With a missing profile, the SDK would try other sources
  // of credentials, and might sign as someone else. AWS_PROFILE=default is allowed even if that profile is missing.
  const fromShell =
    signRequest && process.env.AWS_PROFILE !== 'default' ? process.env.AWS_PROFILE || undefined : undefined;
  const name = profile ?? fromShell;
  if (name !== undefined && !Object.hasOwn(await parseKnownFiles({}), name)) {
    const source = profile === undefined ? ', which AWS_PROFILE asks for' : '';
    throw new Failure(`there is no AWS profile named ${quote(name)}${source}`, 'See `aws configure list-profiles`.');
  }
  const setting = (key: string, ...variables: string[]): Promise<string | undefined> =>
    loadConfig<string | undefined>(
      {
        environmentVariableSelector: (env) => variables.map((name) => env[name]).find(Boolean),
        configFileSelector: (section) => section[key],
        default: undefined,
      },
      { ...NODE_REGION_CONFIG_FILE_OPTIONS, profile },
    )();

  const maxAttempts = (await setting('max_attempts', 'AWS_MAX_ATTEMPTS')) ?? String(DEFAULT_MAX_ATTEMPTS);
  if (!/^[1-9]\d*$/.test(maxAttempts)) {
    throw new Failure(
      `AWS_MAX_ATTEMPTS, or the profile's max_attempts, is ${quote(maxAttempts)}`,
      'Set it to 1 or more.',
    );
  }
  return {
    region: await setting('region', 'AWS_REGION', 'AWS_DEFAULT_REGION'),
    maxAttempts: Number(maxAttempts),
    caBundle: await setting('ca_bundle', 'AWS_CA_BUNDLE'),
  };
}
