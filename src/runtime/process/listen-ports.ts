import { messageOf, SettingError } from '../../base/errors.js';
import { claimPort, isPortFree } from '../embedded/free-ports.js';
import type { ListenAddress } from '../settings/values.js';
import type { Closers } from './closers.js';

/**
 * A port that was asked for must be free. With none, the usual port is tried and then any spare one. Port 0 means any
 * spare one.
 */
export async function choosePort(
  { host, port }: ListenAddress,
  usual: number,
  setting: string,
  closers: Closers,
): Promise<number> {
  try {
    if (!port) {
      const claim = await claimPort(port === 0 ? undefined : usual, host);
      closers.add(claim.release);
      return claim.port;
    }
    if (await isPortFree(port, host)) return port;
  } catch (error) {
    throw new SettingError(`${setting}: cannot listen on ${host} (${messageOf(error)}). Choose another address.`);
  }
  throw new SettingError(`${setting}: port ${port} is in use. Stop the program that has it, or choose another port.`);
}

/** The address at which this machine reaches a server that listens on `host`. */
export function localUrl(host: string, port: number): string {
  const name = ['127.0.0.1', '0.0.0.0', '::'].includes(host) ? 'localhost' : host;
  return `http://${name.includes(':') ? `[${name}]` : name}:${port}`;
}
