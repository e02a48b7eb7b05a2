import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Post } from '../src/client/types.js';
import { runCli } from '../test/support/cli.js';
import { type Planned, UNAPPROVED } from './plan.js';
import type { World } from './world.js';

/** Someone who writes and approves over the API. They repeat a call that failed, and give synd no other help. */
export interface Author {
  /** Resolves to the post's id. */
  write(planned: Planned): Promise<string>;
  post(id: string): Promise<Post>;
  posts(): Promise<Post[]>;
  healthy(): Promise<unknown>;
}

export async function createAuthor({ server, journal }: World): Promise<Author> {
  const { url } = await server.started();
  await journal.until('a token', async () => (await runCli(['drafts'], { env: server.env })).code === 0);
  const token = readFileSync(join(server.env.XDG_CONFIG_HOME ?? '', 'synd/token'), 'utf8').trim();

  async function call<T = Post>(method: string, path: string, body?: object): Promise<T> {
    const response = await fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as T;
  }
  const posts = (): Promise<Post[]> => call('GET', '/api/posts?limit=1000');

  /** A call that failed may have worked, so each repeat looks first. */
  function once(what: string, work: () => Promise<Post>, look: () => Promise<Post | undefined>): Promise<Post> {
    let tries = 0;
    return journal.until(what, async () => (tries++ > 0 && (await look())) || work());
  }

  return {
    async write({ input, marks: [mark = ''], fate }) {
      const { id } = await once(
        `the draft ${mark}`,
        () => call('POST', '/api/posts', input),
        async () => (await posts()).find(({ title, body }) => (title + body).includes(mark)),
      );
      if (fate === 'draft') return id;
      await journal.until(`the approval of ${mark}`, () => call('POST', `/api/drafts/${id}/approve`, { revision: 1 }));
      if (fate === 'approved') return id;
      await once(
        `the edit of ${mark}`,
        () => call('PUT', `/api/posts/${id}`, { revision: 1, body: `An ${UNAPPROVED} edit of ${mark}.` }),
        async () => [await call('GET', `/api/posts/${id}`)].find(({ revision }) => revision > 1),
      );
      return id;
    },
    post: (id) => call('GET', `/api/posts/${id}`),
    posts: () => journal.until('the list of posts', posts),
    healthy: () => journal.until('synd to be healthy', () => call('GET', '/health')),
  };
}
