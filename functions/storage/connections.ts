import type { Agent } from 'node:http';
import type { Duplex } from 'node:stream';

// Lambda freezes an instance between calls, and meanwhile drops its idle connections. The frozen process is not told,
// and its timers do not run. So before each call to S3, `closeStaleConnections` checks by the wall clock how long each
// connection has been idle.

/**
 * A connection that has been idle for longer than this is closed. Back-to-back calls have shorter gaps, so they still
 * share a connection.
 */
const MAX_IDLE_MS = 4000;

const idleSince = new WeakMap<Duplex, number>();

function createPool(module: { readonly Agent: typeof Agent }): Agent {
  const agent = new module.Agent({ keepAlive: true, maxSockets: 50 });
  return agent.on('free', (socket: Duplex) => idleSince.set(socket, Date.now()));
}

/**
 * The connection pools that both S3 clients share. The code uses `getBuiltinModule`, because an `import` of `node:http`
 * loads more of Node than we need.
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
