import { type MessagePort, workerData } from 'node:worker_threads';
import { solveBlock } from './solved-block.ts';

// The thread that local-solver.ts starts. It answers each block that it is sent, in order.

const { port, needsRoute }: { port: MessagePort; needsRoute: boolean } = workerData;
port.on('message', (puzzles: Float64Array) => port.postMessage(solveBlock(puzzles, needsRoute)));
