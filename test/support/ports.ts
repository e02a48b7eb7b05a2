import { claimPort } from '../../src/runtime/embedded/free-ports.js';

/** A free TCP port on loopback, which no other test is given while this process lives. */
export async function freePort(): Promise<number> {
  return (await claimPort()).port;
}
