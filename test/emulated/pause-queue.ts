import { LambdaClient, ListEventSourceMappingsCommand, UpdateEventSourceMappingCommand } from '@aws-sdk/client-lambda';

/** Stops a stack's function from reading its queue. Returns a function that lets it read again. */
export async function pauseQueue({ config, outputs: { FunctionName } }) {
  const lambda = new LambdaClient(config);
  const [{ UUID }] = (await lambda.send(new ListEventSourceMappingsCommand({ FunctionName }))).EventSourceMappings;
  const enable = (Enabled) => lambda.send(new UpdateEventSourceMappingCommand({ UUID, Enabled }));
  await enable(false);
  return () => enable(true);
}
