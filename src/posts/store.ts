import { randomBytes, randomUUID } from 'node:crypto';
import type { Pool } from 'pg';
import type { Actor, NewPost, PostChanges, PostQuery, PostRevision } from '../client/types.js';
import { draftContent } from './draft.js';
import { Refusal } from './errors.js';
import { type CopyTarget, created, SYND } from './events.js';
import type { LoggedEvent } from './evolve.js';
import { freeSlug, listDrafts, listPosts, listTroubled, resolveId } from './lists.js';
import type { PostLog } from './log.js';
import { checkImages } from './media.js';
import type { Post, Trouble } from './post.js';
import * as rules from './rules.js';
import { slugFor } from './slug.js';

/** What every edge (API, review page, tools) does to posts. Each `id` may be a unique prefix. */
export interface PostStore {
  create(input: NewPost, by: Actor): Promise<Post>;
  /** With `draftsOnly`, a post that was approved is refused. */
  revise(id: string, changes: PostRevision, by: Actor, options?: { draftsOnly?: boolean }): Promise<Post>;
  approve(id: string, options: { revision?: number }, by: Actor): Promise<Post>;
  discard(id: string, options: { revision?: number }, by: Actor): Promise<Post>;
  delete(id: string, by: Actor): Promise<Post>;
  /** Has the owner told again how the post stands. */
  notify(id: string, by: Actor): Promise<Post>;
  /** The content and slug that `changes` would give. Stores nothing. */
  tryOut(post: Post, changes: PostChanges): Promise<Pick<Post, 'content' | 'slug'>>;
  retry(id: string, options: { only?: string }, by: Actor): Promise<Post>;
  /** Retries, on every post, the stopped steps whose cause is now gone. */
  resume(isMended: (trouble: Trouble) => boolean): Promise<void>;
  get(id: string): Promise<Post>;
  history(id: string): Promise<LoggedEvent[]>;
  list(query?: PostQuery): Promise<Post[]>;
  drafts(): Promise<Post[]>;
  troubled(): Promise<Post[]>;
}

export interface PostStoreParts {
  readonly pool: Pool;
  readonly log: PostLog;
  connectedNetworks(): Promise<string[]>;
}

export function createPostStore({ pool, log, connectedNetworks }: PostStoreParts): PostStore {
  const whole = (id: string): Promise<string> => resolveId(pool, id);
  const targets = async (): Promise<CopyTarget[]> =>
    (await connectedNetworks()).map((platform) => ({
      platform,
      key: `${Date.now()}-${randomBytes(16).toString('hex')}`,
    }));

  const store: PostStore = {
    async create(input, by) {
      const id = randomUUID();
      const checked = await checkImages(pool, input.images ?? []);
      const content = draftContent(null, input, checked.images);
      await checked.store();
      const reviewNonce = randomBytes(32).toString('base64url');
      return log.start(id, by, async () => [
        created({ id, content, reviewNonce, slug: await freeSlug(pool, slugFor(content), id) }),
      ]);
    },

    async revise(prefix, changes, by, { draftsOnly = false } = {}) {
      const id = await whole(prefix);
      const checked = changes.images && (await checkImages(pool, changes.images));
      return log.change(id, by, async (post) => {
        if (draftsOnly && post.approved) {
          throw new Refusal(
            'forbidden',
            `Post ${rules.shortId(id)} is already approved, and this token may only change drafts. Ask the owner to edit it.`,
          );
        }
        const content = draftContent(post.content, changes, checked?.images);
        const events = rules.revise(post, {
          content,
          basedOn: changes.revision,
          slug: await freeSlug(pool, slugFor(content), id),
        });
        await checked?.store();
        return events;
      });
    },

    async approve(id, { revision }, by) {
      const networks = await targets();
      return log.change(await whole(id), by, (post) => rules.approve(post, { revision, by, networks }));
    },

    async tryOut(post, changes) {
      const checked = changes.images && (await checkImages(pool, changes.images));
      const content = draftContent(post.content, changes, checked?.images);
      return { content, slug: post.publishedAt ? post.slug : await freeSlug(pool, slugFor(content), post.id) };
    },

    discard: async (id, options, by) => log.change(await whole(id), by, (post) => rules.discard(post, options)),
    notify: async (id, by) => log.change(await whole(id), by, rules.requestNotice),
    delete: async (id, by) => log.change(await whole(id), by, rules.remove),

    async retry(id, { only }, by) {
      const networks = await targets();
      return log.change(await whole(id), by, (post) => rules.retry(post, { only, networks }));
    },

    async resume(isMended) {
      for (const post of await listTroubled(pool)) {
        for (const trouble of Object.values(post.troubles)) {
          if (trouble.stopped && isMended(trouble)) await store.retry(post.id, { only: trouble.step }, SYND);
        }
      }
    },

    get: async (id) => log.get(await whole(id)),
    history: async (id) => log.history(await whole(id)),
    list: (query) => listPosts(pool, query),
    drafts: () => listDrafts(pool),
    troubled: () => listTroubled(pool),
  };
  return store;
}
