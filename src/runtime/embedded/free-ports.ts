import { randomInt } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

// Below the range from which Linux and macOS number outgoing connections, which could take a port back.
const SPARE_PORTS = { from: 20_000, to: 32_000 };
const SPARE_PORT_ATTEMPTS = 200;

export interface PortClaim {
  port: number;
  release(): void;
}

/**
 * Picks the usual TCP port when it is free, or else a spare one, for the caller to listen on.
 * No other synd process picks the same port until the claim is released or this process ends.
 */
export async function claimPort(usual?: number, host = LOOPBACK): Promise<PortClaim> {
  let claim = usual ? await tryToClaim(usual, host) : undefined;
  for (let attempt = 0; !claim && attempt < SPARE_PORT_ATTEMPTS; attempt++) {
    claim = await tryToClaim(randomInt(SPARE_PORTS.from, SPARE_PORTS.to), host);
  }
  if (!claim) throw new Error(`Found no free port on ${host}. Close some of the programs that listen there.`);
  return claim;
}

export function isPortFree(port: number, host = LOOPBACK): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const probe = createServer((connection) => connection.destroy());
    probe.once('error', (error: NodeJS.ErrnoException) =>
      error.code === 'EADDRINUSE' ? resolve(false) : reject(error),
    );
    probe.listen(port, host, () => probe.close(() => resolve(true)));
  });
}

async function tryToClaim(port: number, host: string): Promise<PortClaim | undefined> {
  const marker = await bindUdpPort(port);
  if (!marker) return undefined;
  let held = true;
  const release = (): void => {
    if (held) marker.close();
    held = false;
  };
  let free = false;
  try {
    free = await isPortFree(port, host);
  } finally {
    if (!free) release();
  }
  return free ? { port, release } : undefined;
}

/** The UDP port of the same number serves as a lock: it leaves TCP free, and the kernel drops it with the process. */
function bindUdpPort(port: number): Promise<Socket | undefined> {
  return new Promise((resolve) => {
    const socket = createSocket('udp4').unref();
    socket.once('error', () => socket.close(() => resolve(undefined)));
    socket.bind({ port, address: LOOPBACK, exclusive: true }, () => resolve(socket));
  });
}
