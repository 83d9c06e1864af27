import { Annotations, Duration, Token } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import {
  DEFAULT_TIMEOUT_SECONDS,
  LEAST_MEMORY_MB,
  NEW_ACCOUNT_MB,
  queueBatchSize,
  secondsPerMessage,
} from '../functions/contract/sizing.ts';
import type { TollSolverProps } from './props.ts';

export interface Sizing {
  readonly memorySize: number;
  readonly timeout: Duration;
  readonly batchSize: number;
}

/**
 * Works out the memory, the timeout and the batch size. Too little memory or time for a large table gives a warning and
 * not an error, because smaller tables still work.
 */
export function sizeFunction(scope: Construct, { functionOverrides = {}, eventBatchSize }: TollSolverProps): Sizing {
  const { memorySize = NEW_ACCOUNT_MB, timeout = Duration.seconds(DEFAULT_TIMEOUT_SECONDS) } = functionOverrides;
  // A memory size from a CloudFormation parameter is not known yet, so size the batch for `LEAST_MEMORY_MB`.
  const isKnown = !Token.isUnresolved(memorySize);
  const memoryMb = isKnown ? memorySize : LEAST_MEMORY_MB;
  const seconds = timeout.toSeconds();
  const needed = Math.ceil(secondsPerMessage(memoryMb));
  const annotations = Annotations.of(scope);
  if (memoryMb < LEAST_MEMORY_MB) {
    annotations.addWarningV2(
      'erehwon-tolls:memorySize',
      `With ${memoryMb} MB, the largest uploads can run out of memory or time. They need about ${LEAST_MEMORY_MB} MB.`,
    );
  } else if (isKnown && seconds < needed) {
    annotations.addWarningV2(
      'erehwon-tolls:timeout',
      `With ${seconds} seconds, a table of 50,000 rows can run out of time. At ${memoryMb} MB it needs a timeout of ${needed} seconds.`,
    );
  }
  return { memorySize, timeout, batchSize: eventBatchSize ?? queueBatchSize(memoryMb, seconds) };
}
