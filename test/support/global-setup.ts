import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Provides the default stack's template, so that every rig can hold its S3 calls against the real policies. */
export function setup(project) {
  // Each project loads this module anew, and no test starts until all are set up. So they share one synth.
  globalThis.defaultTemplate ??= synthesize(project.config.root);
  project.provide('template', globalThis.defaultTemplate);
}

function synthesize(root) {
  const outdir = mkdtempSync(join(tmpdir(), 'erehwon-'));
  const { context } = JSON.parse(readFileSync(join(root, 'cdk.json'), 'utf8'));
  // The CDK's validator is slow to load, and test/lib runs it on this same template.
  const env = {
    ...process.env,
    CDK_OUTDIR: outdir,
    CDK_CONTEXT_JSON: JSON.stringify(context),
    CDK_VALIDATION: 'false',
  };
  execFileSync(process.execPath, ['bin/app.ts'], { cwd: root, env });
  const template = JSON.parse(readFileSync(join(outdir, 'ErehwonStack.template.json'), 'utf8'));
  rmSync(outdir, { recursive: true });
  return template;
}
