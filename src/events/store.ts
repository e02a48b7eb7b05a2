import { randomUUID } from 'node:crypto';
import type { NewEvent, StoredEvent } from './event.js';

export interface EventStore<E extends NewEvent = NewEvent> {
  /**
   * Stores all the events or none. `expectedVersion` is the stream's length as the caller last saw it,
   * 0 for a new stream; any other length throws `VersionConflictError`.
   */
  append(stream: string, events: readonly E[], options: { expectedVersion: number }): Promise<StoredEvent<E>[]>;
  /** One stream, oldest first. An unknown stream is empty. */
  load(stream: string): Promise<StoredEvent<E>[]>;
  /** Every event, oldest first. */
  replay(): AsyncIterable<StoredEvent<E>>;
  /** Resets each projector that can be reset, and feeds it the whole log. */
  rebuildProjections(): Promise<void>;
}

/** Runs inside the append: the caller reads its own write, and a projector that throws undoes the append. */
export interface Projector<E extends NewEvent = NewEvent, Transaction = undefined> {
  readonly name: string;
  /** Raise it when the projection's shape changes, and a Postgres store rebuilds it on opening. */
  readonly version?: number;
  /** Gets consecutive events of one stream. */
  project(events: readonly StoredEvent<E>[], transaction: Transaction): void | Promise<void>;
  /** Empties or recreates the projection. A projector without it is never replayed. */
  reset?(transaction: Transaction): void | Promise<void>;
}

export interface EventStoreOptions<E extends NewEvent, Transaction> {
  readonly projectors?: readonly Projector<E, Transaction>[];
  /** Called after the commit, at most once. For at least once, write an outbox from a projector. */
  readonly publisher?: (events: readonly StoredEvent<E>[]) => void | Promise<void>;
  /** The events are already stored when a publisher fails, so `append` succeeds. Default: a process warning. */
  readonly onPublishError?: (error: unknown) => void;
}

export class VersionConflictError extends Error {
  override readonly name = 'VersionConflictError';

  constructor(
    readonly stream: string,
    readonly expectedVersion: number,
    readonly actualVersion: number,
  ) {
    super(`Stream ${stream} is at version ${actualVersion}, not ${expectedVersion}. Load it again and retry.`);
  }
}

export function stamp<E extends NewEvent>(stream: string, events: readonly E[], version: number): StoredEvent<E>[] {
  const occurredAt = new Date().toISOString();
  const stamped = events.map(({ type, data, metadata }, index) => ({
    id: randomUUID(),
    stream,
    sequence: version + index + 1,
    type,
    data: data ?? null,
    metadata: metadata ?? {},
    occurredAt,
  }));
  // Projectors must see now exactly what a replay will show them later.
  return JSON.parse(JSON.stringify(stamped, refuseUnstorableText));
}

// Postgres's jsonb holds neither; refusing them here keeps both stores alike.
const UNSTORABLE = /[\0\p{Surrogate}]/u;

function refuseUnstorableText(key: string, value: unknown): unknown {
  if (UNSTORABLE.test(key) || (typeof value === 'string' && UNSTORABLE.test(value))) {
    throw new TypeError(
      `Event field ${JSON.stringify(key)} holds a NUL or half a surrogate pair, which cannot be stored.`,
    );
  }
  return value;
}

export async function publish<E extends NewEvent>(
  options: Pick<EventStoreOptions<E, never>, 'publisher' | 'onPublishError'>,
  events: readonly StoredEvent<E>[],
): Promise<void> {
  if (events.length === 0) return;
  try {
    await options.publisher?.(events);
  } catch (error) {
    if (options.onPublishError) options.onPublishError(error);
    else process.emitWarning(`The event publisher failed: ${String(error)}`);
  }
}
