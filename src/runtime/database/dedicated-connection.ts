import pg from 'pg';
import { connectionOptions } from './index.js';

export interface OpenConnection {
  readonly client: pg.Client;
  /** Fires when the connection ends, and with it every lock and LISTEN that it held. */
  readonly lost: AbortSignal;
}

/** One Postgres connection of its own, made again when it is next wanted after a loss. */
export interface DedicatedConnection {
  connection(): Promise<OpenConnection>;
  close(): Promise<void>;
}

export function createDedicatedConnection(
  url: string,
  name: string,
  setUp?: (client: pg.Client) => Promise<void>,
): DedicatedConnection {
  let current: Promise<OpenConnection> | undefined;
  let closed = false;

  async function connect(): Promise<OpenConnection> {
    const client = new pg.Client(connectionOptions(url));
    const loss = new AbortController();
    const lose = (): void => {
      if (loss.signal.aborted) return;
      current = undefined;
      loss.abort(new Error('The connection to Postgres was lost.'));
      void client.end().catch(() => undefined);
    };
    client.on('error', lose).on('end', lose);
    try {
      await client.connect();
      // The keep-alives make Postgres free a vanished machine's locks within about a minute.
      await client.query(
        'SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3',
      );
      await client.query(`SELECT set_config('application_name', $1, false)`, [name]);
      await setUp?.(client);
    } catch (error) {
      lose();
      throw error;
    }
    return { client, lost: loss.signal };
  }

  return {
    connection() {
      if (closed) return Promise.reject(new Error('synd is stopping.'));
      current ??= connect();
      return current;
    },
    async close() {
      closed = true;
      await current?.then(({ client }) => client.end()).catch(() => undefined);
    },
  };
}
