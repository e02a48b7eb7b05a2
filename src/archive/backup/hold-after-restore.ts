import { StepError } from '../../base/errors.js';
import type { Queryable } from '../../events/transaction.js';
import { HOLD } from '../../posts/views/steps.js';
import type { Header } from './format.js';

/** From a restore until the owner confirms it, nothing is pushed, sent or removed. */
export interface Hold {
  readonly restoredAt: string;
  readonly backupAt: string;
  /** The site's public address in the backup. */
  readonly baseUrl: string | null;
}

/** This lock keeps a restore apart from any work that could push an empty site while the instance has no posts yet. */
export const RESTORE_LOCK = 'restore';

export async function readHold(db: Queryable): Promise<Hold | null> {
  const { rows } = await db.query<{ hold: Hold | null }>('SELECT hold FROM synd.instance');
  return rows[0]?.hold ?? null;
}

export async function refuseOnHold(db: Queryable): Promise<void> {
  if (await readHold(db)) throw new StepError(HOLD.reason, { permanent: true, nextStep: HOLD.nextStep });
}

export async function startHold(db: Queryable, { createdAt, baseUrl }: Header): Promise<void> {
  const hold: Hold = { restoredAt: new Date().toISOString(), backupAt: createdAt, baseUrl };
  // With no fingerprint, a start after the hold builds the site whole.
  await db.query(
    'UPDATE synd.instance SET hold = $1, site_fingerprint = NULL, chosen_base_url = coalesce(chosen_base_url, $2)',
    [JSON.stringify(hold), baseUrl],
  );
}

/** Ends the hold and wakes the posts in one statement, so that a crash cannot do the first without the second. */
export async function endHold(db: Queryable): Promise<void> {
  await db.query(
    `WITH ended AS (UPDATE synd.instance SET hold = NULL),
       woken AS (INSERT INTO synd.outbox (post_id, event_type) SELECT id, 'restore' FROM synd.posts
                 WHERE owes_work OR due_at IS NOT NULL OR (awaits_review AND NOT as_imported))
     SELECT pg_notify('synd_outbox', '')`,
  );
}
