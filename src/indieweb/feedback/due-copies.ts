import type { Queryable } from '../../events/transaction.js';
import type { RemotePart } from '../../posts/model/copy.js';

export interface DueCopy {
  readonly postId: string;
  readonly platform: string;
  readonly parts: readonly RemotePart[];
  /**
   * When the post last progressed. Age counts from here, so a late or replaced copy is checked as often as a new one.
   */
  readonly since: string;
}

// Mastodon allows 300 requests in five minutes. A copy takes two, and sending must have room.
const COPIES_PER_ROUND = 40;
const ROUND = `interval '4 minutes'`;
const LONGEST_REST_MS = 7 * 24 * 3_600_000;

/**
 * A copy is checked again after a twelfth of its age: five minutes when an hour old, two hours after a day, and at most
 * a week.
 */
export function checkIntervalFor(ageMs: number): number {
  return Math.min(Math.max(0, ageMs / 12), LONGEST_REST_MS);
}

/** Newest first, but for those that failed, which must not keep the others from their turn. */
export async function dueCopies(db: Queryable, platform: string): Promise<DueCopy[]> {
  const { rows } = await db.query<DueCopy>(
    `SELECT id AS "postId", $1 AS platform, state->'copies'->$1->'out'->'sent' AS parts, state->>'progressAt' AS since
     FROM synd.posts LEFT JOIN synd.engagement AS last ON last.post_id = id AND last.platform = $1
     WHERE is_public AND (next_at IS NULL OR next_at <= now() OR changed_at > tried_at)
       AND state->'copies'->$1->'out'->'sent'->0 IS NOT NULL
       AND NOT EXISTS (SELECT FROM synd.engagement WHERE platform = $1 AND network_rests_until > now())
     ORDER BY error IS NOT NULL, CASE WHEN error IS NOT NULL THEN tried_at END, created_at DESC
     LIMIT (SELECT greatest(0, $2 - count(*)) FROM synd.engagement WHERE platform = $1 AND tried_at > now() - ${ROUND})`,
    [platform, COPIES_PER_ROUND],
  );
  return rows;
}
