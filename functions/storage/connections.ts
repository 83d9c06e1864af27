import type { Agent } from 'node:http';
import type { Duplex } from 'node:stream';

// Lambda freezes an instance between calls, and meanwhile drops its idle connections. A frozen process hears nothing of
// that, and its timers do not run. So each connection's idle time is measured by the wall clock, just before it is needed.

/**
 * A connection that has been idle for longer than this is closed. Calls in a row come sooner, and so still share one.
 */
const MAX_IDLE_MS = 4000;

const idleSince = new WeakMap<Duplex, number>();

function createPool(module: { readonly Agent: typeof Agent }): Agent {
  const agent = new module.Agent({ keepAlive: true, maxSockets: 50 });
  return agent.on('free', (socket: Duplex) => idleSince.set(socket, Date.now()));
}

/**
 * The connection pools that both S3 clients share. The modules are not imported, since importing `node:http` loads more
 * of Node than we need.
 */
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
