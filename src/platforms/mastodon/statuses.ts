import { z } from 'zod';
import type { RemotePart } from '../../posts/copy.js';
import { hasOutcome } from './faults.js';
import { type Connection, request } from './request.js';

const PAGE_SIZE = 40;

const statusSchema = z.object({
  id: z.string(),
  uri: z.string(),
  url: z.string().nullish(),
  content: z.string().nullish(),
  /** The source, which GoToSocial includes. */
  text: z.string().nullish(),
  inReplyToId: z.string().nullish(),
  reblog: z.unknown().optional(),
  mediaAttachments: z.array(z.object({ id: z.string() })).nullish(),
});
export type Status = z.infer<typeof statusSchema>;

export interface NewStatus {
  readonly text: string;
  readonly mediaIds: readonly string[];
  readonly inReplyToId: string | null;
}

export function toRemote(status: Status): RemotePart {
  return { id: status.id, url: status.url || status.uri };
}

export function createStatus(connection: Connection, status: NewStatus, key: string): Promise<Status> {
  // Left out, the last three would follow the account's defaults, which may be unlisted or Markdown.
  const params = {
    status: status.text,
    mediaIds: status.mediaIds,
    inReplyToId: status.inReplyToId ?? undefined,
    visibility: 'public',
    sensitive: false,
    contentType: 'text/plain',
  } as const;
  return request(connection, {
    action: 'post the status',
    schema: statusSchema,
    call: (client) => client.v1.statuses.create(params, { requestInit: { headers: { 'Idempotency-Key': key } } }),
  });
}

export async function deleteStatus(connection: Connection, id: string): Promise<void> {
  try {
    await request(connection, {
      action: 'delete the status',
      schema: z.object({}),
      call: (client) => client.v1.statuses.$select(id).remove(),
    });
  } catch (error) {
    if (!hasOutcome(error, 404)) throw error;
  }
}

function listPage(
  connection: Connection,
  accountId: string,
  page: { limit: number; maxId?: string },
): Promise<Status[]> {
  return request(connection, {
    action: "read the account's statuses",
    schema: z.array(statusSchema),
    call: (client) => client.v1.accounts.$select(accountId).statuses.list(page),
  });
}

/** It also proves that the token may read, without which a repeat would not be safe. */
export async function newestStatusId(connection: Connection, accountId: string): Promise<string | null> {
  const [newest] = await listPage(connection, accountId, { limit: 1 });
  return newest?.id ?? null;
}

/** Oldest first. It goes by ids, so no clock matters, and `afterId` may have been deleted. */
export async function statusesAfter(
  connection: Connection,
  accountId: string,
  afterId: string | null,
): Promise<Status[]> {
  const found: Status[] = [];
  for (;;) {
    const maxId = found.at(-1)?.id;
    const page = await listPage(connection, accountId, { limit: PAGE_SIZE, ...(maxId && { maxId }) });
    const fresh = page.filter(({ id }) => (!afterId || isNewer(id, afterId)) && (!maxId || isNewer(maxId, id)));
    found.push(...fresh);
    if (fresh.length === 0 || page.some(({ id }) => afterId && !isNewer(id, afterId))) return found.reverse();
  }
}

/** Every dialect's ids sort by length, then as text. */
function isNewer(id: string, other: string): boolean {
  return id.length === other.length ? id > other : id.length > other.length;
}
