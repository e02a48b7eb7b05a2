import { setTimeout as sleep } from 'node:timers/promises';
import type { ServerProcess } from './server-process.js';

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 30_000;
/** A server that ran this long has recovered, and its next restart is quick again. */
const STABLE_AFTER_MS = 60_000;

export type Log = (line: string) => void;

export interface Supervised {
  stop(): Promise<void>;
}

/** Launches a server, and launches it again whenever it ends before `stop`. Only the first launch can reject. */
export async function supervise(name: string, log: Log, launch: () => Promise<ServerProcess>): Promise<Supervised> {
  const stopping = new AbortController();
  const { signal } = stopping;
  let server = await launch();
  let delayMs = FIRST_DELAY_MS;

  async function relaunch(): Promise<void> {
    while (await sleep(delayMs, true, { signal }).catch(() => false)) {
      delayMs = Math.min(delayMs * 2, LONGEST_DELAY_MS);
      try {
        server = await launch();
        log(`${name} is running again.`);
        return;
      } catch (error) {
        log(`${(error as Error).message}\nTrying to start ${name} again in ${delayMs / 1000} s.`);
      }
    }
  }

  async function watch(): Promise<void> {
    while (!signal.aborted) {
      const since = Date.now();
      const cause = await server.ended;
      if (signal.aborted) return;
      if (Date.now() - since > STABLE_AFTER_MS) delayMs = FIRST_DELAY_MS;
      log(`${name} stopped unexpectedly (${cause}). Restarting it.`);
      await relaunch();
    }
  }

  const watching = watch();
  return {
    async stop() {
      stopping.abort();
      await Promise.all([server.stop(), watching]);
      // A relaunch that was under way has made a new one.
      await server.stop();
    },
  };
}
