import type { Logger } from 'pino';
import { messageOf } from './errors.js';

export interface BackgroundLoop {
  /** Runs the work now, or again as soon as the current round ends. */
  wake(): void;
  stop(): Promise<void>;
}

const RETRY_MS = 1000;

/** Runs `work` at once and then every `everyMs`, never twice at a time, and sooner after a failure. */
export function startBackgroundLoop(
  name: string,
  everyMs: number,
  logger: Logger,
  work: () => Promise<void>,
): BackgroundLoop {
  let stopped = false;
  let woken = false;
  let endRest = (): void => {};

  async function run(): Promise<void> {
    let failing = false;
    while (!stopped) {
      woken = false;
      try {
        await work();
        failing = false;
      } catch (error) {
        if (!failing && !stopped) logger.warn(`${name} failed, and keeps trying: ${messageOf(error)}`);
        failing = true;
      }
      if (stopped || (woken && !failing)) continue;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, failing ? RETRY_MS : everyMs);
        endRest = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }

  const running = run();
  return {
    wake() {
      woken = true;
      endRest();
    },
    stop() {
      stopped = true;
      endRest();
      return running;
    },
  };
}
