import { setTimeout as sleep } from 'node:timers/promises';
import type { WithLock } from '../../base/lock.js';
import type { DedicatedConnection } from './dedicated-connection.js';

const POLL_MS = 40;

/**
 * Postgres advisory locks, all on one connection, so that many slow requests cannot drain the pool.
 * Postgres would grant that connection the same lock twice, so callers in this process also queue here.
 */
export function createLocks(session: DedicatedConnection): WithLock {
  const queues = new Map<string, Promise<unknown>>();

  function inTurn<T>(queue: string, work: () => Promise<T>): Promise<T> {
    const result = (queues.get(queue) ?? Promise.resolve()).then(work);
    const ended = result
      .catch(() => undefined)
      .then(() => {
        if (queues.get(queue) === ended) queues.delete(queue);
      });
    queues.set(queue, ended);
    return result;
  }

  return (name, work) =>
    inTurn(`lock/${name}`, async () => {
      const { client, lost } = await session.connection();
      const call = async (action: string): Promise<boolean> => {
        const { rows } = await inTurn('query', () =>
          client.query(`SELECT ${action}(hashtextextended($1, 2)) AS done`, [name]),
        );
        return rows[0].done;
      };
      while (!(await call('pg_try_advisory_lock'))) await sleep(POLL_MS);
      try {
        return await work(lost);
      } finally {
        // If this fails the connection is gone, and the lock with it.
        await call('pg_advisory_unlock').catch(() => undefined);
      }
    });
}
