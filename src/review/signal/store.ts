import type { Pool } from 'pg';
import type { SignalReply } from './envelope.js';

/** What a review message showed. */
export interface Shown {
  readonly postId: string;
  readonly revision: number;
  readonly showedAll: boolean;
  readonly destinations: readonly string[];
}

/** The link is added when the answer is sent, so that no table holds a token. */
export interface HandledReply {
  readonly answer: string;
  readonly linkPostId: string | null;
}

export type OpenReply = SignalReply & { readonly answer: string | null; readonly linkPostId: string | null };

/** The messages that synd sent over Signal, and the replies that came back. */
export interface SignalStore {
  recordSent(sentAt: number, shown?: Shown): Promise<void>;
  /** The review message that a reply points to, unless synd sent the reply itself. */
  targetOf(reply: SignalReply): Promise<Shown | undefined>;
  /** A reply that is delivered twice is kept once. */
  keep(reply: SignalReply): Promise<void>;
  openReplies(): Promise<OpenReply[]>;
  decide(reply: SignalReply, outcome: HandledReply): Promise<void>;
  finish(reply: SignalReply): Promise<void>;
}

export function createSignalStore(pool: Pool): SignalStore {
  return {
    async recordSent(sentAt, shown) {
      // A reply could mean either of two messages with one timestamp, so it then counts for neither.
      await pool.query(
        `INSERT INTO synd.signal_messages (sent_at, post_id, revision, showed_all, destinations)
         VALUES ($1, $2, $3, $4, $5) ON CONFLICT (sent_at) DO UPDATE SET showed_all = false`,
        [sentAt, shown?.postId, shown?.revision, shown?.showedAll ?? false, shown?.destinations ?? []],
      );
    },
    async targetOf({ target, sentAt }) {
      const { rows } = await pool.query<Shown>(
        `SELECT post_id AS "postId", revision, showed_all AS "showedAll", destinations FROM synd.signal_messages
         WHERE sent_at = $1 AND post_id IS NOT NULL AND NOT EXISTS (SELECT FROM synd.signal_messages WHERE sent_at = $2)`,
        [target, sentAt],
      );
      return rows[0];
    },
    async keep({ source, sentAt, sourceNumber, target, verdict }) {
      await pool.query(
        `INSERT INTO synd.signal_replies (source, sent_at, source_number, target, verdict)
         VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`,
        [source, sentAt, sourceNumber, target, verdict],
      );
    },
    async openReplies() {
      const { rows } = await pool.query<OpenReply>(
        `SELECT source, sent_at::float8 AS "sentAt", source_number AS "sourceNumber", target::float8, verdict, answer,
           link_post_id AS "linkPostId"
         FROM synd.signal_replies WHERE NOT done ORDER BY sent_at`,
      );
      return rows;
    },
    async decide({ source, sentAt }, { answer, linkPostId }) {
      await pool.query(
        'UPDATE synd.signal_replies SET answer = $3, link_post_id = $4 WHERE source = $1 AND sent_at = $2',
        [source, sentAt, answer, linkPostId],
      );
    },
    async finish({ source, sentAt }) {
      await pool.query('UPDATE synd.signal_replies SET done = true WHERE source = $1 AND sent_at = $2', [
        source,
        sentAt,
      ]);
    },
  };
}
