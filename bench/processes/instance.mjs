// One instance of the function, which takes its events from the benchmark. Plain JavaScript: the type stripper would count
// towards the peak.

const { handler } = await import(process.argv[2]);

process.on('message', async ({ event, deadline }) => {
  if (event === undefined) process.exit(0);
  const context = { awsRequestId: 'bench', getRemainingTimeInMillis: () => deadline - Date.now() };
  process.send(JSON.stringify(await handler(JSON.parse(event), context)));
});
