import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { createContainer, publishContainer, showContainer } from './containers.js';
import {
  createState,
  DAY_MS,
  missing,
  type Options,
  Refused,
  requireScope,
  type State,
  type StoredPost,
} from './state.js';

export { postLength } from './containers.js';
export { DAY_MS, mediaNotFound, noPermission, Refused } from './state.js';

function postJson({ id, text, url, createdAt }: StoredPost, fields = '') {
  const timestamp = new Date(createdAt).toISOString().replace(/\.\d+Z/, '+0000');
  const all = { text: text || undefined, permalink: url, timestamp };
  return {
    id,
    ...Object.fromEntries(
      fields
        .split(',')
        .filter((name) => name in all)
        .map((name) => [name, all[name]]),
    ),
  };
}

function list(state: State, replies: boolean, { limit = '25', after, fields }: Record<string, string>) {
  if (replies) requireScope(state, 'read_replies');
  const within = state.posts.filter(({ id, replyTo }) => Boolean(replyTo) === replies && (!after || id < after));
  const page = within.slice(-Math.min(Number(limit), 100)).reverse();
  return {
    data: page.map((post) => postJson(post, fields)),
    paging: page[0] && { cursors: { after: page.at(-1).id } },
  };
}

async function answer(state: State, route: string, params: Record<string, string>, token: string) {
  const age = state.now() - state.tokens.get(token);
  if (!(age < 60 * DAY_MS)) throw new Refused(`Error validating access token ${token}`, 190);
  if (state.options.isTester === false) throw new Refused('This action requires the threads_basic permission', 100, 10);
  switch (route) {
    case 'GET /me':
      return { id: '1784000000000001', username: 'owner' };
    case 'GET /refresh_access_token':
      if (params.grant_type !== 'th_refresh_token' || params.access_token !== token) throw new Refused('Invalid grant');
      if (age < DAY_MS) throw new Refused('The token is less than 24 hours old');
      return { access_token: state.issueToken(), token_type: 'bearer', expires_in: 5_184_000 };
    case 'POST /me/threads':
      return createContainer(state, params);
    case 'POST /me/threads_publish':
      return publishContainer(state, params.creation_id);
    case 'GET /me/threads':
    case 'GET /me/replies':
      return list(state, route.endsWith('replies'), params);
  }
  const [method, id] = route.split(' /');
  const post = state.posts.find((found) => found.id === id);
  if (method === 'GET' && state.containers.has(id)) return showContainer(state, state.containers.get(id));
  if (method === 'GET' && post) return postJson(post, params.fields);
  if (method !== 'DELETE' || !post || !state.scopes.includes('delete')) throw missing(id);
  state.posts = state.posts.filter((other) => other !== post);
  return { success: true, deleted_id: id };
}

/** A strict stand-in for the Threads API with one account, on loopback. Put a fault proxy before it for faults. */
export async function startThreads(options: Options = {}) {
  const state = createState(options);
  const requests: { route: string; token: string; body: Record<string, unknown> }[] = [];
  const server = createServer(async (incoming, response) => {
    const url = new URL(incoming.url, 'http://localhost');
    const params = Object.fromEntries([...url.searchParams, ...new URLSearchParams(await readText(incoming))]);
    const route = `${incoming.method} ${url.pathname}`;
    const token = params.access_token ?? incoming.headers.authorization?.replace('Bearer ', '');
    let status = 200;
    const body: Record<string, unknown> = await answer(state, route, params, token).catch((error) => {
      status = error.status ?? 400;
      return {
        error: { message: error.message, type: 'THApiException', code: error.code, error_subcode: error.subcode },
      };
    });
    requests.push({ route, token, body });
    response.writeHead(status, {
      'content-type': 'application/json',
      date: new Date(state.now()).toUTCString(),
    });
    response.end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    token: state.issueToken(options.tokenAgeMs),
    issueToken: state.issueToken,
    requests,
    /** Oldest first. */
    posts: () => [...state.posts],
    postByHand: (text: string) => state.store({ text, topicTag: null, replyTo: null, images: [] }),
    deleteByHand(id: string) {
      state.posts = state.posts.filter((post) => post.id !== id);
    },
    containers: () => [...state.containers.values()],
    failPublish: (error: Refused, { publishes = false } = {}) => void state.publishFaults.push({ error, publishes }),
    /** Every call on a container made so far answers "Media Not Found" from now on. */
    loseContainers() {
      for (const container of state.containers.values()) container.isLost = true;
    },
    advanceClock(ms: number) {
      state.clockSkewMs += ms;
    },
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
