import type { Migrations } from '../events/migrate.js';

export const authMigrations: Migrations = {
  component: 'auth',
  steps: [
    // 1
    `CREATE TABLE synd.tokens (
       id uuid PRIMARY KEY,
       name text NOT NULL,
       scope text NOT NULL,
       hash bytea NOT NULL UNIQUE,
       created_at timestamptz NOT NULL DEFAULT now()
     )`,
  ],
};
