/** Runs `work` while no other process holds `name`. The signal fires if the lock is lost. */
export type WithLock = <T>(name: string, work: (lost: AbortSignal) => Promise<T>) => Promise<T>;
