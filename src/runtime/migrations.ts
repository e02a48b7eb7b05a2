import type { Migrations } from '../events/migrate.js';

export const runtimeMigrations: Migrations = {
  component: 'runtime',
  steps: [
    // 1
    `CREATE TABLE synd.outbox (
       id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
       post_id text NOT NULL,
       event_type text NOT NULL
     );
     CREATE TABLE synd.vault (name text PRIMARY KEY, sealed bytea NOT NULL);
     CREATE TABLE synd.instance (
       only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
       id uuid NOT NULL DEFAULT gen_random_uuid(),
       key_fingerprint text,
       base_url text,
       chosen_base_url text,
       site_fingerprint text,
       review_url text
     );
     INSERT INTO synd.instance DEFAULT VALUES`,
  ],
};
