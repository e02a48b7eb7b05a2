import { appendFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../src/base/errors.js';

const PATIENCE_MS = 180_000;

/** What the run planned, and what really happened. */
export class Journal {
  readonly faults: Record<string, number> = {};
  private readonly startedAt = Date.now();

  constructor(
    private readonly file: string,
    readonly signal: AbortSignal,
  ) {}

  get seconds(): number {
    return (Date.now() - this.startedAt) / 1000;
  }

  /** A fault that is still at 0 in the end fails the run. */
  expect(...faults: string[]): void {
    for (const fault of faults) this.faults[fault] ??= 0;
  }

  happened(fault: string): void {
    this.faults[fault] = (this.faults[fault] ?? 0) + 1;
    this.write('fault', fault);
  }

  write(source: string, line: string): void {
    if (!this.signal.aborted) appendFileSync(this.file, `${this.seconds.toFixed(1)} ${source}: ${line}\n`);
  }

  /** Repeats `work` until it neither throws nor gives nothing. */
  async until<T>(what: string, work: () => T | Promise<T>, patienceMs = PATIENCE_MS): Promise<NonNullable<T>> {
    const deadline = Date.now() + patienceMs;
    for (let reason = ''; ; await sleep(200)) {
      this.signal.throwIfAborted();
      if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}. ${reason}`);
      try {
        const result = await work();
        if (result) return result;
      } catch (error) {
        reason = messageOf(error);
      }
    }
  }
}
