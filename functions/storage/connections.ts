import type { Agent } from 'node:http';
import type { Duplex } from 'node:stream';

// Lambda freezes an instance between calls, and meanwhile drops its idle connections. A frozen process hears nothing of
// that, and its timers do not run. So each connection's idle time is measured by the wall clock, just before it is needed.

/** S3 and Lambda keep an idle connection for longer than this, and calls in a row come sooner. */
const MAX_IDLE_MS = 4000;

const idleSince = new WeakMap<Duplex, number>();

function createPool(module: { readonly Agent: typeof Agent }): Agent {
  const agent = new module.Agent({ keepAlive: true, maxSockets: 50 });
  return agent.on('free', (socket: Duplex) => idleSince.set(socket, Date.now()));
}

/** The pools of connections that every S3 client shares. Importing `node:http` would also load Node's `fetch`. */
export const AGENTS = {
  httpAgent: createPool(process.getBuiltinModule('node:http')),
  httpsAgent: createPool(process.getBuiltinModule('node:https')),
};

/** Closes each connection that has been idle for too long to be trusted. A connection that is in use is left alone. */
export function closeStaleConnections(): void {
  const idle = Object.values(AGENTS).flatMap(({ freeSockets }) => Object.values(freeSockets).flat());
  for (const socket of idle) {
    if (socket && Date.now() - (idleSince.get(socket) ?? 0) > MAX_IDLE_MS) socket.destroy();
  }
}
