// Plain JavaScript: the type stripper would count towards the peak.

import { json } from 'node:stream/consumers';

const { handler } = await import(process.argv[2]);
const context = { awsRequestId: 'bench', getRemainingTimeInMillis: () => 900_000 };
console.info = () => {};
await handler({ W: 900, H: 900, seed: 1, store: true }, context);

const event = await json(process.stdin);
const start = performance.now();
const { statusCode, batchItemFailures } = await handler(event, context);
const ms = performance.now() - start;
console.log(JSON.stringify({ ms, outcome: statusCode ?? batchItemFailures.length }));
