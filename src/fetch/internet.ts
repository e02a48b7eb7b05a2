import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';

export interface CheckedAddress {
  /** An IP address that the guard has checked. */
  readonly address: string;
  readonly port: number;
  /** The name that the certificate must hold. */
  readonly hostname: string;
  readonly secure: boolean;
}

/** The two network calls that the guard makes. Tests replace them, and the guard's checks still run. */
export interface Internet {
  resolve(hostname: string): Promise<string[]>;
  connect(destination: CheckedAddress, signal: AbortSignal): Promise<Socket>;
}

export const INTERNET: Internet = {
  resolve: async (hostname) => (await lookup(hostname, { all: true })).map(({ address }) => address),

  async connect({ address, port, hostname, secure }, signal) {
    const place = { host: address, port };
    const servername = isIP(hostname) ? undefined : hostname.replace(/\.$/, '');
    const socket = secure ? connectTls({ ...place, servername }) : connect(place);
    try {
      await once(socket, secure ? 'secureConnect' : 'connect', { signal });
      return socket;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  },
};
