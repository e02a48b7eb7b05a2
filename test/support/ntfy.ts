import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

export type FakeNtfy = Awaited<ReturnType<typeof startNtfy>>;
type Fault = (body, headers) => [number, unknown] | undefined;

/** ntfy as documented, with one topic. While `state.open`, anyone may read and write it. */
export async function startNtfy() {
  const [topic, token] = ['reviews', 'tk_0123456789abcdefghijklmnopqrs'];
  const sent: { title: string; message: string; click: string; priority: number }[] = [];
  const state = { open: false, down: false, fault: undefined as Fault | undefined };

  function route({ method, url, headers }, raw: string): [number, unknown] {
    const { authorization } = headers;
    if (authorization && authorization !== `Bearer ${token}`) return [401, { code: 40101, error: 'unauthorized' }];
    if (!authorization && !state.open) return [403, { code: 40301, error: 'forbidden' }];
    if (method === 'GET' && url === `/${topic}/auth`) return [200, { success: true }];
    if (method !== 'POST' || url !== '/') return [404, { code: 40401, error: 'page not found' }];
    const body = JSON.parse(raw);
    const fault = state.fault?.(body, headers);
    if (fault) return fault;
    if (body.topic !== topic) return [400, { code: 40009, error: 'invalid request: topic invalid' }];
    if (Buffer.byteLength(body.message) > 4096) return [400, { code: 40014, error: 'attachments not allowed' }];
    return [200, { id: `m${sent.push(body)}`, event: 'message', ...body }];
  }

  const server = createServer(async (request, response) => {
    if (state.down) return void request.socket.destroy();
    const [status, body] = route(request, await text(request));
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    env: { SYND_NTFY_URL: `http://127.0.0.1:${server.address().port}/${topic}`, SYND_NTFY_TOKEN: token },
    token,
    sent,
    state,
    about: (id: string) => sent.filter(({ title, message }) => `${title} ${message}`.includes(id.slice(0, 8))),
    stop: () => server.close().closeAllConnections(),
  };
}
