import pg from 'pg';
import { messageOf, Refusal } from '../../../base/errors.js';
import { invalid } from '../../../posts/rules/text-fields.js';
import type { Source } from '../../source.js';
import { orSkip, percentDecoded, type SourceEntry } from '../fields.js';
import { toEntry } from './post.js';
import { type GoEvent, replay } from './replay.js';

const PAGE = 500;
const NOT_A_LOG =
  "That database does not hold the Go program's log (the tables synd.events and synd.goose_db_version). Give the DATABASE_URL that the Go program ran with.";

export async function openLog(url: string): Promise<Source> {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw invalid('That is not a Postgres address. Give one such as postgres://user:password@host/database.');
  }
  const streams = await read(url, async (client) => {
    // synd's own database has a table of the same name.
    const { rows } = await client.query(
      `SELECT to_regclass('synd.events') IS NOT NULL
          AND (to_regclass('synd.goose_db_version') IS NOT NULL OR to_regclass('synd.migrations') IS NULL) AS is_log`,
    );
    if (!rows[0].is_log) throw invalid(NOT_A_LOG);
    const found = await client.query<{ stream: string }>(
      `SELECT stream FROM synd.events WHERE stream LIKE 'post-%' GROUP BY stream ORDER BY min(occurred_at), stream`,
    );
    return found.rows.map(({ stream }) => stream);
  });

  async function* entries(): AsyncGenerator<SourceEntry> {
    for (let start = 0; start < streams.length; start += PAGE) {
      const page = streams.slice(start, start + PAGE);
      const { rows } = await read(url, (client) =>
        client.query<GoEvent & { stream: string }>(
          'SELECT stream, type, data, occurred_at FROM synd.events WHERE stream = ANY($1) ORDER BY sequence, occurred_at',
          [page],
        ),
      );
      for (const stream of page) {
        const id = stream.slice('post-'.length);
        yield await orSkip(id, () => toEntry(id, replay(rows.filter((row) => row.stream === stream))));
      }
    }
  }
  return { label: "Go program's log", total: streams.length, entries: entries() };
}

/** In a read-only transaction, on a connection that is not held while the posts are stored. */
async function read<T>(url: string, query: (client: pg.Client) => Promise<T>): Promise<T> {
  let client: pg.Client | undefined;
  try {
    client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 15_000 });
    // The query in progress fails with the same error.
    client.on('error', () => {});
    await client.connect();
    await client.query('BEGIN READ ONLY');
    return await query(client);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    if (error instanceof pg.DatabaseError && error.code === '42703') throw invalid(NOT_A_LOG);
    throw invalid(
      `Cannot read that database (${causeOf(error, url)}). Check the address, the login, and that Postgres is running.`,
    );
  } finally {
    await client?.end();
  }
}

function causeOf(error: unknown, url: string): string {
  // With one of these in the password, parts of it are taken for the host or the database, which errors name.
  if (/^[^/]*\/\/[^@]*[/?#].*@/.test(url)) return 'if the password holds / ? or #, percent-encode it';
  const passwords = [/\/\/[^:@]*:(.+)@/.exec(url)?.[1], /[?&]password=([^&]+)/.exec(url)?.[1]];
  return passwords
    .flatMap((password) => (password ? [password, percentDecoded(password)] : []))
    .reduce((message, password) => message.replaceAll(password, '***'), messageOf(error));
}
