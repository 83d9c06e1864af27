import { App } from 'aws-cdk-lib';
import { DEFAULT_STACK_NAME } from '../functions/contract/constants.ts';
import { printable } from '../functions/util/text.ts';
import { ErehwonStack } from '../lib/stack.ts';
import { apisIn, outputsFilesHere } from './cli/cdk-outputs.ts';

/**
 * Warns if the `cdk-outputs*.json` files here list only stacks other than the default one. Call it when the user named
 * no stack. Without the warning, `cdk destroy` would report success for a default stack that never existed.
 * The warning goes to standard error, because `cdk destroy` shows no CDK annotations.
 */
function warnOnOtherStacks(): void {
  const deployed = outputsFilesHere().flatMap(stacksIn);
  if (deployed.length === 0 || deployed.includes(DEFAULT_STACK_NAME)) return;
  const names = printable(deployed.join(', '));
  console.error(
    `This command is for ${DEFAULT_STACK_NAME}, but the outputs here are of ${names}. To name a stack, pass -c stackName=NAME.`,
  );
}

function stacksIn(outputsFile: string): string[] {
  try {
    return apisIn(outputsFile).map(({ stack }) => stack);
  } catch {
    // A deploy that failed can leave the file empty.
    return [];
  }
}

try {
  const app = new App();
  new ErehwonStack(app);
  if (app.node.tryGetContext('stackName') === undefined) warnOnOtherStacks();
} catch (error) {
  // Print only the message. A stack trace would not help with a bad context key.
  console.error(`Cannot build the stack: ${(error as Error).message}`);
  process.exit(1);
}
