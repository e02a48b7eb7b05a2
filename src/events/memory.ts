import type { NewEvent, StoredEvent } from './event.js';
import { type EventStore, type EventStoreOptions, publish, stamp, VersionConflictError } from './store.js';

/** A store for tests and short-lived programs. It cannot undo what a projector did before another threw. */
export function createMemoryEventStore<E extends NewEvent = NewEvent>(
  options: EventStoreOptions<E, undefined> = {},
): EventStore<E> {
  const projectors = options.projectors ?? [];
  const log: StoredEvent<E>[] = [];
  const streams = new Map<string, StoredEvent<E>[]>();
  let lastWrite: Promise<unknown> = Promise.resolve();

  function inTurn<T>(write: () => Promise<T>): Promise<T> {
    const result = lastWrite.then(write);
    lastWrite = result.catch(() => undefined);
    return result;
  }

  return {
    async append(stream, events, { expectedVersion }) {
      const stored = await inTurn(async () => {
        const earlier = streams.get(stream) ?? [];
        if (earlier.length !== expectedVersion) throw new VersionConflictError(stream, expectedVersion, earlier.length);
        const stamped = stamp(stream, events, expectedVersion);
        if (stamped.length === 0) return stamped;
        const kept = structuredClone(stamped);
        for (const projector of projectors) await projector.project(stamped, undefined);
        streams.set(stream, earlier.concat(kept));
        for (const event of kept) log.push(event);
        return stamped;
      });
      await publish(options, stored);
      return stored;
    },

    load: async (stream) => structuredClone(streams.get(stream) ?? []),

    async *replay() {
      for (const event of log) yield structuredClone(event);
    },

    rebuildProjections: () =>
      inTurn(async () => {
        for (const projector of projectors) {
          if (!projector.reset) continue;
          await projector.reset(undefined);
          for (const events of streams.values()) await projector.project(structuredClone(events), undefined);
        }
      }),
  };
}
