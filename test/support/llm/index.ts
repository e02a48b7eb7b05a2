import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { anthropicFormat } from './anthropic.js';
import { ollamaFormat } from './ollama.js';
import { openaiFormat } from './openai.js';
import type { LlmProvider, LlmRequest, Turn, Wire } from './script.js';

export type { LlmProvider, LlmRequest, Reply, Turn } from './script.js';

const FORMATS = { ollama: ollamaFormat, openai: openaiFormat, anthropic: anthropicFormat };

/** Breaks inside every multi-byte character, before every line end, and every 37 bytes. */
async function dribble(response: ServerResponse, text: string) {
  const bytes = Buffer.from(text);
  let start = 0;
  for (let end = 1; end <= bytes.length && !response.destroyed; end++) {
    const next = bytes[end];
    if (next !== undefined && next !== 0x0a && (next & 0xc0) !== 0x80 && end - start < 37) continue;
    response.write(bytes.subarray(start, end));
    start = end;
    await setImmediate();
  }
}

/** A model server that plays `turns` in order, one per request. Turns may be pushed onto the array later. */
export async function startLlm(provider: LlmProvider, turns: Turn[]) {
  const main = FORMATS[provider]();
  const requests: LlmRequest[] = [];
  let played = 0;

  function sendJson(response: ServerResponse, status: number, body: Wire, headers = {}) {
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  }

  async function answer(incoming: IncomingMessage, response: ServerResponse) {
    const { url: path = '', headers } = incoming;
    const format = main.beside && path.endsWith(main.beside.path) ? main.beside : main;
    if (!path.endsWith(format.path)) return sendJson(response, 404, format.errorBody(`no route ${path}`));
    const body: Wire = await json(incoming);
    const request = { path, headers, body, toolResults: format.toolResults(body), cancelled: false };
    requests.push(request);
    response.on('close', () => {
      request.cancelled = !response.writableEnded;
    });
    const objection = format.objection(body);
    if (objection) throw new Error(objection);
    const turn = turns[played];
    if (turn === undefined) throw new Error('the script has no more turns');
    played++;
    const scripted = typeof turn === 'function' ? await turn(request) : turn;
    const reply = typeof scripted === 'string' ? { text: scripted } : scripted;
    if (reply.status) {
      if (reply.raw) return void response.writeHead(reply.status, reply.headers).end(reply.raw);
      return sendJson(response, reply.status, format.errorBody(reply.error ?? 'scripted failure'), reply.headers);
    }

    const { frames, ending, whole } = format.answer(reply, body);
    if (!body.stream) return sendJson(response, 200, reply.error ? format.errorBody(reply.error) : whole);
    response.writeHead(200, { 'content-type': format.contentType }).flushHeaders();
    await dribble(response, reply.raw ?? frames.join(''));
    if (reply.hang) return;
    if (reply.error) await dribble(response, format.errorFrame(reply.error));
    else if (!reply.raw) await dribble(response, (reply.cutOff ? ending.slice(0, -1) : ending).join(''));
    response.end();
  }

  const server = createServer((incoming, response) => {
    answer(incoming, response).catch((error) => sendJson(response, 400, main.errorBody(error.message)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${provider === 'openai' ? '/v1' : ''}`,
    requests,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
