import { once } from 'node:events';
import { createServer, request as forward, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const CID = 'bafyreie5737gdxlw5i64vzichcalba3z2v5n6icifvx5xytvske7mr3hpm';
const MODERATOR = 'did:plc:mmmmmmmmmmmmmmmmmmmmmmmm';
const VIEW = 'app.bsky.feed.defs#threadViewPost';

interface Indexed {
  uri: string;
  parent?: string;
  text: string;
  name?: string;
  /** On its author. */
  labels?: string[];
  postLabels?: string[];
  /** What the threadgate of this post, a thread's first, hides. */
  hiddenReplies?: string[];
  likes?: number;
  reposts?: number;
}

const portOf = (server: Server) => (server.address() as AddressInfo).port;
const urlOf = (server: Server) => `http://127.0.0.1:${portOf(server)}`;

export type AppView = Awaited<ReturnType<typeof startAppView>>;

/**
 * Bluesky's index, from the lexicon of `getPostThread`. It knows only what it is told. Requests to `frontUrl` go to the
 * real PDS, which checks the login and passes them on as it does live. The front stands for a server with no index of
 * its own choosing: it turns away a call that does not name Bluesky's, and points the header of one that does at this index.
 */
export async function startAppView(pdsUrl: string) {
  const posts = new Map<string, Indexed>();
  const indexedAt = new Date().toISOString();
  const failing = new Map<string, number>();
  let serial = 0;

  function gateOf({ uri, parent, hiddenReplies }: Indexed) {
    if (posts.has(parent)) return gateOf(posts.get(parent));
    const record = { $type: 'app.bsky.feed.threadgate', post: uri, hiddenReplies, createdAt: indexedAt };
    return hiddenReplies && { uri: uri.replace('feed.post', 'feed.threadgate'), cid: CID, record, lists: [] };
  }

  function thread({ uri, parent, text, name, labels = [], postLabels = [], likes, reposts }: Indexed, depth: number) {
    const did = uri.split('/')[2];
    const children = [...posts.values()].filter(({ parent }) => parent === uri);
    const post = {
      uri,
      cid: CID,
      author: {
        did,
        handle: `${did.slice(-6)}.test`,
        displayName: name,
        labels: labels.map((val) => ({
          src: did,
          uri: `at://${did}/app.bsky.actor.profile/self`,
          val,
          cts: indexedAt,
        })),
      },
      record: { $type: 'app.bsky.feed.post', text, createdAt: indexedAt },
      indexedAt,
      likeCount: likes ?? 0,
      repostCount: reposts ?? 0,
      replyCount: children.length,
      labels: postLabels.map((val) => ({ src: MODERATOR, uri, val, cts: indexedAt })),
      threadgate: parent ? undefined : gateOf(posts.get(uri)),
    };
    return { $type: VIEW, post, replies: depth > 0 ? children.map((child) => thread(child, depth - 1)) : undefined };
  }

  function answer(url: URL, authorization?: string): [number, object] {
    const service = [{ id: '#bsky_appview', type: 'BskyAppView', serviceEndpoint: urlOf(server) }];
    if (url.pathname === '/.well-known/did.json') return [200, { id: ownDid(), service }];
    if (url.pathname !== '/xrpc/app.bsky.feed.getPostThread') return [501, { error: 'MethodNotImplemented' }];
    if (!authorization) return [401, { error: 'AuthMissing' }];
    const uri = url.searchParams.get('uri');
    if (failing.has(uri)) return [failing.get(uri), { error: 'InternalServerError', message: 'The index is down' }];
    if (!posts.has(uri)) return [400, { error: 'NotFound', message: `Post not found: ${uri}` }];
    const depth = Number(url.searchParams.get('depth') ?? 6);
    return [200, { thread: thread(posts.get(uri), depth), threadgate: gateOf(posts.get(uri)) }];
  }

  const server = createServer((request, response) => {
    const [status, body] = answer(new URL(request.url, 'http://localhost'), request.headers.authorization);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  const ownDid = () => `did:web:localhost%3A${portOf(server)}`;
  const front = createServer((request, response) => {
    const isForIndex = request.url.startsWith('/xrpc/app.bsky.');
    if (request.headers['atproto-proxy'] !== (isForIndex ? 'did:web:api.bsky.app#bsky_appview' : undefined)) {
      const body = { error: 'MethodNotImplemented', message: 'The atproto-proxy header does not suit this method' };
      return void response.writeHead(501, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    }
    const proxy = isForIndex && { 'atproto-proxy': `${ownDid()}#bsky_appview` };
    const options = { method: request.method, headers: { ...request.headers, ...proxy } };
    const onward = forward(pdsUrl + request.url, options, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  for (const each of [server, front]) await once(each.listen(0, '127.0.0.1'), 'listening');

  return {
    frontUrl: urlOf(front),
    /** By address. Change or delete one as its author would. */
    posts,
    /** The status to answer with, by address. */
    failing,
    index: (post: Indexed) => void posts.set(post.uri, post),
    reply(parent: string, did: string, text: string, more: Partial<Indexed> = {}) {
      const uri = `at://${did}/app.bsky.feed.post/3reply${++serial}`;
      posts.set(uri, { uri, parent, text, ...more });
      return uri;
    },
    stop() {
      for (const each of [server, front]) each.close().closeAllConnections();
    },
  };
}
