import { defaultProvider } from '@aws-sdk/credential-provider-node';
import type { AwsCredentialIdentityProvider } from '@smithy/types';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import type { Options } from '../options.ts';
import { askForMfaCode } from './mfa.ts';
import { type AgentFor, sdkHandler } from './network.ts';

export const OR_UNSIGNED = 'For a public API or `npm start`, pass --no-sign-request.';
const LOG_IN = 'Pass --profile, set AWS_PROFILE, or run `aws login`, `aws configure` or `aws sso login`.';
const TRY_NEW_CODE = "Try again with a new code, and check the profile's mfa_serial.";
/** Matches the errors that STS gives for a wrong or malformed MFA code. */
const ABOUT_MFA_CODE = /MultiFactorAuthentication|tokenCode/i;

// This package carries its own copy of the SDK, so the SDK's notice about its later releases is of no use to the user.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

/** Returns the SDK's usual chain of credentials, with errors that say what to do. */
export function credentialsFor(
  { profile, timeout }: Options,
  region: string,
  agentFor: AgentFor,
): AwsCredentialIdentityProvider {
  const requestHandler = sdkHandler(agentFor, timeout);
  // With --profile, the user means to override the keys in the environment. So silence the SDK's warning about that.
  const logger = profile === undefined ? undefined : { debug() {}, info() {}, warn() {}, error() {} };
  const provider = defaultProvider({
    profile,
    logger,
    mfaCodeProvider: askForMfaCode,
    clientConfig: { requestHandler },
  });
  return () =>
    provider({ callerClientConfig: { region: async () => region } }).catch((error: Error) => {
      if (error instanceof Failure) throw error;
      const reason = printable(error.message.replace(/\s+/g, ' '));
      if (ABOUT_MFA_CODE.test(reason)) throw new Failure(`the MFA code was refused (${reason})`, TRY_NEW_CODE);
      throw new Failure(`there are no AWS credentials to sign with (${reason})`, `${LOG_IN} ${OR_UNSIGNED}`);
    });
}
