import type { Queryable } from '../../events/transaction.js';

/** Stands for a file that is not there, in place of a blob's id. */
export const ABSENT = 'absent';

/** A path that a post wants, or once wanted. Several posts may share an `asset`: an image, or a network's file. */
export interface StoredFile {
  readonly post_id: string;
  readonly path: string;
  readonly role: 'markdown' | 'data' | 'asset';
  wanted: boolean;
  /** The latest blobs that synd made for it. Any other blob at this path is the owner's work. */
  blobs: string[];
  /** What the last build found in place of synd's file. A `taken` path holds another page, or would clash with one. */
  obstacle: 'edited' | 'removed' | 'taken' | null;
  /** The blob in the way, or `ABSENT`, and the text of an edited Markdown file. */
  their_blob: string | null;
  their_text: string | null;
  /** The owner lets this blob be replaced, once the post shows `accepted_from` or a later revision. */
  accepted_blob: string | null;
  accepted_from: number | null;
}

export function newFile(post_id: string, path: string, role: StoredFile['role']): StoredFile {
  const nothing = { obstacle: null, their_blob: null, their_text: null, accepted_blob: null, accepted_from: null };
  return { post_id, path, role, wanted: true, blobs: [], ...nothing };
}

export async function filesOfPosts(db: Queryable, ids: readonly string[]): Promise<StoredFile[]> {
  return (await db.query<StoredFile>('SELECT * FROM synd.content_files WHERE post_id = ANY($1)', [ids])).rows;
}

export async function saveFiles(db: Queryable, files: readonly StoredFile[]): Promise<void> {
  if (files.length === 0) return;
  await db.query(
    `INSERT INTO synd.content_files SELECT * FROM json_populate_recordset(NULL::synd.content_files, $1)
     ON CONFLICT (post_id, path) DO UPDATE SET
       (wanted, blobs, obstacle, their_blob, their_text, accepted_blob, accepted_from) =
       (excluded.wanted, excluded.blobs, excluded.obstacle, excluded.their_blob, excluded.their_text,
        excluded.accepted_blob, excluded.accepted_from)`,
    [JSON.stringify(files)],
  );
}

/** The posts whose own files await a push or were changed by someone else, or with `all` every post that has had one. */
export async function postsToLookAt(db: Queryable, all: boolean): Promise<string[]> {
  const pending = `AND path = ANY(ARRAY(SELECT path FROM synd.site_files WHERE pending))`;
  const { rows } = await db.query(
    `SELECT DISTINCT post_id FROM synd.content_files WHERE role <> 'asset' ${all ? '' : pending}`,
  );
  return rows.map((row) => row.post_id);
}

/** Whether no post wants the asset any more, and `blob` is one that synd made for it. */
export async function isUnusedAsset(db: Queryable, path: string, blob: string): Promise<boolean> {
  const { rows } = await db.query(
    `SELECT NOT EXISTS (SELECT FROM synd.content_files WHERE path = $1 AND wanted)
       AND EXISTS (SELECT FROM synd.content_files WHERE path = $1 AND $2 = ANY(blobs)) AS unused`,
    [path, blob],
  );
  return rows[0].unused;
}

/** Whether another post has written, or is about to write, its text at that path. */
export async function isAnotherPostsFile(db: Queryable, path: string, postId: string): Promise<boolean> {
  const { rowCount } = await db.query(
    `SELECT FROM synd.content_files WHERE path = $1 AND post_id <> $2 AND role = 'markdown' AND blobs <> '{}' LIMIT 1`,
    [path, postId],
  );
  return rowCount !== 0;
}

/** Lets synd replace what is now in the way of those of the post's files, from that revision on. */
export async function acceptReplacing(
  db: Queryable,
  postId: string,
  paths: readonly string[],
  fromRevision: number,
): Promise<void> {
  await db.query(
    `UPDATE synd.content_files SET accepted_blob = their_blob, accepted_from = $3
     WHERE post_id = $1 AND path = ANY($2) AND obstacle IS NOT NULL`,
    [postId, paths, fromRevision],
  );
}

/** The data files that synd no longer updates, since the owner has edited or removed them. */
export async function obstructedDataFiles(db: Queryable): Promise<Pick<StoredFile, 'post_id' | 'path' | 'obstacle'>[]> {
  const { rows } = await db.query(
    `SELECT post_id, path, obstacle FROM synd.content_files
     WHERE role = 'data' AND wanted AND obstacle IS NOT NULL ORDER BY path LIMIT 10`,
  );
  return rows;
}

export async function countWrittenPosts(db: Queryable): Promise<number> {
  const { rows } = await db.query(
    `SELECT count(*)::integer AS count FROM synd.content_files WHERE role = 'markdown' AND wanted`,
  );
  return rows[0].count;
}
