import type { Migrations } from '../events/migrate.js';

export const reviewMigrations: Migrations = {
  component: 'review',
  steps: [
    // 1. Signal names a message by its sender and `sent_at`, in milliseconds.
    `CREATE TABLE synd.signal_messages (
       sent_at bigint PRIMARY KEY,
       post_id text,
       revision integer,
       showed_all boolean NOT NULL DEFAULT false,
       destinations text[] NOT NULL DEFAULT '{}'
     );
     CREATE TABLE synd.signal_replies (
       source text NOT NULL,
       sent_at bigint NOT NULL,
       source_number text,
       target bigint NOT NULL,
       verdict text NOT NULL,
       answer text,
       link_post_id text,
       done boolean NOT NULL DEFAULT false,
       received_at timestamptz NOT NULL DEFAULT now(),
       PRIMARY KEY (source, sent_at)
     )`,
  ],
};
