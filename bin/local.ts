import { endWithNpm } from '../local/npm.ts';

const HELP = `Runs the whole stack on this machine, with no AWS account. Ctrl-C stops it.

Usage: npm start

It takes no arguments. Two variables choose its ports:
  PORT            the API and the web page (default: 3000)
  LOCAL_AWS_PORT  S3, SQS and SNS (default: 4566)`;

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function portFrom(variable: string, fallback: number): number {
  const value = process.env[variable] || String(fallback);
  if (/^\d+$/.test(value) && Number(value) <= 65_535) return Number(value);
  return fail(`${variable} is ${JSON.stringify(value)}; it must be a port number from 0 to 65535.`);
}

const args = process.argv.slice(2);
if (args.includes('--help') || args.includes('-h')) {
  console.log(HELP);
  process.exit(0);
}
if (args.length > 0) fail(`Unknown argument ${JSON.stringify(args[0])}.\n\n${HELP}`);

// All the data is in this process's memory, so there is nothing to clean up before exiting.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));
endWithNpm();

// These modules take a second to load. Import them only now, so that the signal handlers above work while they load.
const { buildFunction, sourceChange } = await import('../local/rebuild.ts');
const { startLocal } = await import('../local/start.ts');
const { welcome } = await import('../local/welcome.ts');

const port = portFrom('PORT', 3000);
let change = sourceChange();
const local = await startLocal({
  folder: (await buildFunction()) ?? fail('The function does not build.'),
  port,
  awsPort: portFrom('LOCAL_AWS_PORT', 4566),
  retrySeconds: 1,
  onLog: (text) => process.stdout.write(text),
}).catch((error: NodeJS.ErrnoException & { port?: number }) => {
  if (error.code !== 'EADDRINUSE' && error.code !== 'EACCES') throw error;
  const state = error.code === 'EACCES' ? 'not allowed' : 'in use';
  const variable = error.port === port ? 'PORT' : 'LOCAL_AWS_PORT';
  return fail(`Port ${error.port} is ${state}. Choose another with ${variable}=<number> npm start`);
});

console.log(await welcome(local));

for (;;) {
  await change;
  // Start watching again before the build, so that a change made during the build is not missed.
  change = sourceChange();
  const folder = await buildFunction();
  if (folder) local.fn.load(folder);
  console.log(folder ? 'The function is reloaded.' : 'The build failed. The last good function keeps serving.');
}
