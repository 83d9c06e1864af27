import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

/** Should a client ever lack its own settings, it finds these, not the shell's. */
const env = {
  AWS_ACCESS_KEY_ID: 'local',
  AWS_SECRET_ACCESS_KEY: 'local',
  AWS_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
  CDK_DISABLE_CLI_TELEMETRY: 'true',
  CDK_DISABLE_VERSION_CHECK: 'true',
};
const globalSetup = 'test/support/global-setup.ts';
const UNIT_FOLDERS = 'reply,request,run,solver,triggers';
const DEPLOYED_SUITE = 'test/e2e/stack.test.ts';

function project(name: string, test: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  // Timeouts only catch a hang. Speed is the benchmark's business.
  const timeouts = { testTimeout: 180_000, hookTimeout: 600_000, expect: { poll: { timeout: 30_000 } } };
  return { test: { name, include: [`test/${name}/*.test.ts`], tags: [{ name: 'slow' }], ...timeouts, ...test } };
}

export default defineConfig({
  test: {
    // By default one core is left idle.
    maxWorkers: '100%',
    projects: [
      // These need no build, no server and no synth, so they start at once.
      project('unit', { include: [`test/{${UNIT_FOLDERS}}/*.test.ts`], env }),
      project('default', {
        include: ['test/**/*.test.ts'],
        exclude: [`test/{${UNIT_FOLDERS},browser,emulated,lib,outside,package,runtime}/**`],
        env,
        globalSetup,
        // Sharing a process saves loading the AWS SDK and the emulator again for each file.
        isolate: false,
      }),
      // Loading the CDK takes seconds, so these files share a process. synth.ts still gives each its own folder.
      project('lib', { env, globalSetup, isolate: false, setupFiles: 'test/support/synth.ts' }),
      project('browser', { env }),
      project('outside', { env }),
      project('package', { env, globalSetup, fileParallelism: false }),
      project('runtime', { env, globalSetup }),
      project('deployed', { include: [DEPLOYED_SUITE], env: { TARGET: 'deployed' } }),
      // test/emulated/run.ts starts this one, and gives it its whole environment.
      project('emulated', { include: [DEPLOYED_SUITE, 'test/emulated/*.test.ts'], fileParallelism: false }),
    ],
  },
});
