import type { Migrations } from './migrate.js';

export const eventMigrations: Migrations = {
  component: 'events',
  steps: [
    // 1
    `CREATE TABLE synd.events (
       position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
       id uuid NOT NULL UNIQUE,
       stream text NOT NULL,
       sequence integer NOT NULL CHECK (sequence > 0),
       type text NOT NULL,
       data jsonb NOT NULL,
       metadata jsonb NOT NULL,
       occurred_at timestamptz NOT NULL,
       UNIQUE (stream, sequence)
     );
     CREATE FUNCTION synd.refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
       BEGIN RAISE EXCEPTION 'synd.events is append-only'; END $$;
     CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON synd.events
       FOR EACH STATEMENT EXECUTE FUNCTION synd.refuse_change();
     CREATE TABLE synd.projections (name text PRIMARY KEY, version integer NOT NULL)`,
  ],
};
