/** Things to stop, last started first. */
export class Closers {
  private readonly stack: (() => unknown)[] = [];
  private closing: Promise<void> | undefined;

  add(close: () => unknown): void {
    this.stack.push(close);
  }

  /** One that fails does not keep the rest running. */
  close(): Promise<void> {
    this.closing ??= (async () => {
      const failures: unknown[] = [];
      for (const close of this.stack.toReversed()) {
        try {
          await close();
        } catch (error) {
          failures.push(error);
        }
      }
      if (failures.length > 0) throw failures[0];
    })();
    return this.closing;
  }

  /** Runs a start-up, and stops whatever it started if it fails. */
  static async guard<T>(start: (closers: Closers) => Promise<T>): Promise<T> {
    const closers = new Closers();
    try {
      return await start(closers);
    } catch (error) {
      await closers.close().catch(() => undefined);
      throw error;
    }
  }
}
