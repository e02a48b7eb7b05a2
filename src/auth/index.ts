// Decides who is calling. Programs hold tokens with a scope, the owner signs in with a passkey and gets a session, and
// IndieAuth apps hold grants. Of every token, session and code, only a hash is stored.

import type { Pool } from 'pg';
import { type AccountStore, createAccountStore } from './account.js';
import { type AppGrants, createAppGrants } from './app-grants.js';
import { createEnrollments, type Enrollments } from './enrollments.js';
import { createPasskeys, type Passkeys } from './passkeys.js';
import { createSessions, type Sessions } from './sessions.js';
import { createTokens, type Tokens } from './tokens.js';

export interface Auth {
  readonly account: AccountStore;
  readonly appGrants: AppGrants;
  readonly enrollments: Enrollments;
  readonly passkeys: Passkeys;
  readonly sessions: Sessions;
  readonly tokens: Tokens;
}

export function createAuth(pool: Pool, reviewUrl: string): Auth {
  const enrollments = createEnrollments(pool, reviewUrl);
  return {
    account: createAccountStore(pool),
    appGrants: createAppGrants(pool),
    enrollments,
    passkeys: createPasskeys(pool, enrollments, reviewUrl),
    sessions: createSessions(pool),
    tokens: createTokens(pool),
  };
}
