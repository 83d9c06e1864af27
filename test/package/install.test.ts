import { cpSync, existsSync, globSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { BUCKET } from '../../local/settings.ts';
import { FIRST_RESULT, SECOND_ANSWER } from '../support/cases.ts';
import { paste, SHELLS, shellBlocks } from '../support/docs.ts';
import { ENCODED_CELLS } from '../support/encoded-cells.ts';
import { ROOT } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { startNewUser } from '../support/new-user.ts';
import { startRig } from '../support/rig.ts';
import { startServerProcess } from '../support/server-process.ts';

const { work, env, shell, project: newProject } = await startNewUser();
const { emulator } = await startLocalStack();
const clone = join(work, 'clone');

beforeAll(async () => {
  const files = (await shell(ROOT, 'git ls-files -z --cached --others --exclude-standard')).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(clone, file));
  }
  await shell(
    clone,
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm copy',
  );
  await shell(clone, 'NODE_ENV=production npm ci && npm pack && mv *.tgz ../packed.tgz');
});

describe('a fresh clone', () => {
  test('has the same files when git is set up as on Windows', async () => {
    await shell(work, 'git -c core.autocrlf=true clone -q clone windows');
    const endings = await shell(join(work, 'windows'), 'git ls-files --eol');
    expect(new Set(endings.match(/\bw\/\S+/g))).toEqual(new Set(['w/lf']));
  });

  test('starts, solves and stores, and Ctrl-C leaves nothing running', async () => {
    const server = startServerProcess(['npm', 'start'], clone, env);
    const { apiUrl, awsUrl } = await server.welcome();
    const response = await fetch(`${apiUrl}/solve?store=true`, { method: 'POST', body: '173838 165316 1734334' });
    const stored = await fetch((await response.json()).stored.answer.replace('s3:/', awsUrl));
    expect(await stored.json()).toMatchObject({ answer: SECOND_ANSWER });
    expect(await shell(clone, `npx --no-install erehwon --url ${apiUrl} 9 10 86`)).toBe('28207999\n');
    await server.pressCtrlC();
    await expect(fetch(apiUrl)).rejects.toThrow();
  });

  test.each(Object.entries(SHELLS))("runs the README's local commands, pasted into %s", async (_, interactive) => {
    const [first, ...others] = shellBlocks('README.md').filter((block) => !block.includes('cdk'));
    const server = startServerProcess(interactive, clone, env);
    server.type(first);
    const stack = await server.welcome();
    const { status, stdout, stderr } = await paste(interactive, others, stack, {
      cwd: clone,
      env: { ...process.env, ...env },
    });
    expect([status, stdout.match(/28207999/g)?.length], stderr).toEqual([0, 3]);
    expect(stdout).toContain(readFileSync(join(clone, 'answers.csv'), 'utf8'));
    rmSync(join(clone, 'answers.csv'));
  });

  test('runs npx erehwon without building again', async () => {
    const builtAt = () => statSync(join(clone, 'dist/package/bin/erehwon.js')).mtimeMs;
    const before = builtAt();
    expect([await shell(clone, 'npx erehwon 9 10 86'), builtAt()]).toEqual(['28207999\n', before]);
  });

  test('synthesizes with no account, and a bad context value stops it', async () => {
    expect(await shell(clone, 'npx cdk synth --no-notices')).toContain('AuthorizationType: AWS_IAM');
    await expect(shell(clone, 'npx cdk synth --no-notices -c public=yes')).rejects.toThrow('must be true or false');
  });
});

describe.each([
  ['a tarball by npm 11', `'${join(work, 'packed.tgz')}'`, 20],
  ['a tarball by npm 12', `'${join(work, 'packed.tgz')}'`, 24],
  ['a git URL by npm 11', `'git+file://${clone}'`, 20],
  ['a git URL by npm 12', `--allow-git=root 'git+file://${clone}'`, 24],
])('installed from %s', (name, source, node) => {
  const project = join(work, name);
  beforeAll(async () => {
    newProject(name, {
      'package.json': '{}',
      'tsconfig.json': '{"compilerOptions": {"module": "nodenext", "strict": true, "skipLibCheck": true}}',
      'solve.mts': `import { type Solution, solve } from 'erehwon-tolls/solver';
        const solution: Solution = solve({ W: 9, H: 10, seed: 86 });
        console.log(JSON.stringify(solution));
        try {
          // @ts-expect-error: this line compiles only if the types are lost
          solve({ W: 9 });
        } catch (error) {
          console.log(String(error));
        }`,
      // CommonJS, as `cdk init` makes it.
      'app.cts': `import { App, Stack } from 'aws-cdk-lib';
        import { TollSolver } from 'erehwon-tolls';
        const app = new App({ outdir: 'assembly' });
        new TollSolver(new Stack(app, 'Mine'), 'Solver', { monitoring: false });
        app.synth();`,
    });
    await shell(project, `umask 027 && npm install ${source}`, node);
  });

  test('the command works, the manual comes with it, and nothing of AWS does', async () => {
    expect(readdirSync(join(project, 'node_modules/erehwon-tolls/docs'))).toEqual(readdirSync(join(ROOT, 'docs')));
    expect(await shell(project, 'node_modules/.bin/erehwon 9 10 86', node)).toBe('28207999\n');
    expect(readdirSync(join(project, 'node_modules')).filter((entry) => /aws|constructs/.test(entry))).toEqual([]);
  });

  test('it carries the licences of the code that it bundles', () => {
    const licences = (folder) =>
      readFileSync(join(project, 'node_modules/erehwon-tolls', folder, 'THIRD-PARTY-LICENSES.txt'), 'utf8');
    for (const name of ['@aws-sdk/nested-clients', 'commander', 'csv-parse']) expect(licences('dist')).toContain(name);
    expect(licences('dist/function')).toContain('@aws-sdk/client-s3');
  });

  test('a large file gets the same answers from two threads and through the bucket', async () => {
    const rows = Array.from({ length: 60_000 }, (_, at) => `run-${at},9,10,${60_085 - at}\n`);
    newProject(name, { 'large.csv': `id,W,H,seed\n${rows.join('')}` });
    const command = 'node_modules/.bin/erehwon large.csv';
    await shell(project, `${command} -o local.csv`, node);
    const said = await shell(
      project,
      `AWS_ENDPOINT_URL_S3=${emulator.endpoint} ${command} --bucket ${BUCKET} -o remote.csv 2>&1`,
      node,
    );
    expect(said).toMatch(/^erehwon: the parts are in .*\n$/);
    expect(await shell(project, 'cmp local.csv remote.csv && tail -n 1 local.csv')).toBe(
      'run-59999,9,10,86,28207999\n',
    );
  });

  test.each(ENCODED_CELLS)('it reads %s', async (label, bytes, text) => {
    newProject(name, { 'encoded.csv': Buffer.from(`id,W,H,seed\n${bytes},9,10,86`, 'latin1') });
    const command = `node_modules/.bin/erehwon encoded.csv --encoding ${label} --format json --keep-columns`;
    expect(JSON.parse(await shell(project, command, node)).cells[0]).toBe(text);
  });

  test('the solver and the construct import with types, and the synthesized bundle works', async () => {
    await shell(project, `npm install aws-cdk-lib constructs && '${join(ROOT, 'node_modules/.bin/tsc')}'`, node);
    const [solution, refusal] = (await shell(project, 'node solve.mjs && node app.cjs', node)).split('\n');
    expect(JSON.parse(solution)).toEqual({ answer: FIRST_RESULT.answer, route: FIRST_RESULT.route });
    expect(refusal).toMatch(/^InvalidRequest: H is missing/);

    const asset = readdirSync(join(project, 'assembly')).find((entry) => entry.startsWith('asset.'));
    const modes = globSync(join(project, 'assembly', asset, '*')).map((file) => statSync(file).mode & 0o444);
    expect(new Set(modes)).toEqual(new Set([0o444]));
    const rig = await startRig(join(project, 'assembly', asset));
    await rig.invoke({ W: 173838, H: 165316, seed: 1734334, store: true });
    expect(await rig.bucket.answer('request-id')).toMatchObject({ answer: SECOND_ANSWER });
  });
});
