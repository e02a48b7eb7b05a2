import type { NewEvent, StoredEvent } from './event.js';
import type { Queryable } from './transaction.js';

const COLUMNS = 'position, id, stream, sequence, type, data, metadata, occurred_at';
const PAGE_SIZE = 500;

interface EventRow extends NewEvent {
  position: string;
  stream: string;
  occurred_at: Date;
}

function toEvent<E extends NewEvent>({ position: _position, occurred_at, ...event }: EventRow): StoredEvent<E> {
  return { ...event, occurredAt: occurred_at.toISOString() } as StoredEvent<E>;
}

export async function insertEvents(db: Queryable, events: readonly StoredEvent[]): Promise<void> {
  await db.query(
    `INSERT INTO synd.events (id, stream, sequence, type, data, metadata, occurred_at)
     SELECT (e->>'id')::uuid, e->>'stream', (e->>'sequence')::int, e->>'type', e->'data', e->'metadata',
            (e->>'occurredAt')::timestamptz
     FROM jsonb_array_elements($1) WITH ORDINALITY AS batch (e, place) ORDER BY place`,
    [JSON.stringify(events)],
  );
}

export async function selectStream<E extends NewEvent>(db: Queryable, stream: string): Promise<StoredEvent<E>[]> {
  const { rows } = await db.query<EventRow>(`SELECT ${COLUMNS} FROM synd.events WHERE stream = $1 ORDER BY sequence`, [
    stream,
  ]);
  return rows.map(toEvent<E>);
}

export async function* selectAll<E extends NewEvent>(db: Queryable): AsyncGenerator<StoredEvent<E>> {
  let after: string | undefined = '0';
  while (after !== undefined) {
    const { rows }: { rows: EventRow[] } = await db.query<EventRow>(
      `SELECT ${COLUMNS} FROM synd.events WHERE position > $1 ORDER BY position LIMIT ${PAGE_SIZE}`,
      [after],
    );
    yield* rows.map(toEvent<E>);
    after = rows.at(-1)?.position;
  }
}
