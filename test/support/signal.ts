import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { WebSocketServer } from 'ws';
import { BOT, OWNER } from './signal-envelopes.js';

const SEND_FIELDS = ['number', 'recipients', 'message', 'text_mode', 'base64_attachments', 'notify_self'];

export type FakeSignal = Awaited<ReturnType<typeof startSignal>>;
type Fault = (body) => [number, unknown] | undefined;

/** signal-cli-rest-api as documented. `listReply` is the main branch's answer to a send, in place of release 0.100's. */
export async function startSignal({ mode = 'normal', account = BOT.number, listReply = false } = {}) {
  const sent: { timestamp: number; message: string; attachments: Buffer[]; recipients: string[] }[] = [];
  const queue: object[] = [];
  const state = {
    down: false,
    polls: 0,
    stall: undefined as Promise<void> | undefined,
    fault: undefined as Fault | undefined,
  };
  let clock = Date.now();

  function send(body): [number, unknown] {
    const fault = state.fault?.(body);
    if (fault) return fault;
    const { number, recipients, message, base64_attachments: files = [] } = body;
    const wellFormed = recipients?.length > 0 && message && Object.keys(body).every((key) => SEND_FIELDS.includes(key));
    if (!wellFormed) return [400, { error: "Couldn't process request - invalid request" }];
    if (number !== account) return [400, { error: `User ${number} is not registered.` }];
    if (files.some((file) => !/^data:image\/\w+;base64,[\w+/]+=*$/.test(file)))
      return [400, { error: 'Bad attachment' }];
    const attachments = files.map((file) => Buffer.from(file.split(',')[1], 'base64'));
    sent.push({ timestamp: ++clock, message, attachments, recipients });
    const receipt = { timestamp: String(clock) };
    return [201, listReply ? [receipt] : receipt];
  }

  const pathOf = (request) => decodeURIComponent(request.url.split('?')[0]);
  function route(request, body: string): [number, unknown] {
    switch (`${request.method} ${pathOf(request)}`) {
      case 'POST /v2/send':
        return send(JSON.parse(body));
      case 'GET /v1/about':
        return [200, { versions: ['v1', 'v2'], mode }];
      case `GET /v1/identities/${account}`:
        return [200, [{ ...OWNER, status: 'TRUSTED_UNVERIFIED' }]];
      case `GET /v1/receive/${account}`:
        state.polls++;
        return mode === 'json-rpc' ? [400, { error: 'websocket: the client is not using it' }] : [200, queue.splice(0)];
      default:
        return [404, '404 page not found'];
    }
  }

  const server = createServer(async (request, response) => {
    if (state.down) return void request.socket.destroy();
    const raw = await text(request);
    await state.stall;
    const [status, body] = route(request, raw);
    const type = request.url?.startsWith('/v1/receive') ? 'text/plain' : 'application/json';
    response.writeHead(status, { 'content-type': type }).end(JSON.stringify(body));
  });
  const sockets = new WebSocketServer({
    server,
    verifyClient: ({ req }) => !state.down && mode === 'json-rpc' && pathOf(req) === `/v1/receive/${account}`,
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const hangUp = () => {
    for (const socket of sockets.clients) socket.terminate();
    sockets.clients.clear();
  };

  return {
    env: {
      SYND_SIGNAL_URL: `http://127.0.0.1:${server.address().port}`,
      SYND_SIGNAL_RECIPIENT: OWNER.number,
      ...(account !== OWNER.number && { SYND_SIGNAL_SENDER: account }),
    },
    sent,
    queue,
    state,
    hangUp,
    listeners: () => sockets.clients.size,
    about: (id: string) => sent.filter(({ message }) => message.includes(id.slice(0, 8))),
    /** In json-rpc mode it is lost when nobody listens. */
    deliver(frame: object) {
      if (mode !== 'json-rpc') queue.push({ account, ...frame });
      else for (const socket of sockets.clients) socket.send(JSON.stringify({ account, ...frame }));
    },
    stop() {
      hangUp();
      server.close().closeAllConnections();
    },
  };
}
