import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import type { CheckedAddress, Internet } from '../../src/fetch/internet.js';

/** Passes the guard's check. It is only ever a label: every connection goes to loopback. */
export const PUBLIC_ADDRESS = '93.184.215.14';

export const NO_INTERNET: Internet = {
  resolve: async () => [],
  connect: () => Promise.reject(new Error('This test has no internet.')),
};

type Handler = (request: IncomingMessage, response: ServerResponse, body: string) => unknown;
export type TestInternet = Awaited<ReturnType<typeof startInternet>>;

/** Made-up public sites on one loopback server, for `startApp({ internet })`. An https address is served without TLS. */
export async function startInternet() {
  const names = new Map<string, string[]>();
  const handlers = new Map<string, Handler>();
  const ports = new Map<string, number>();
  const requests: { method?: string; url: string; body: string; headers: IncomingMessage['headers'] }[] = [];
  const lookups: string[] = [];
  const connections: CheckedAddress[] = [];
  const server = createServer(async (request, response) => {
    let body = '';
    for await (const chunk of request) body += chunk;
    const url = `${request.headers.host}${request.url}`;
    requests.push({ method: request.method, url, body, headers: request.headers });
    const handler = handlers.get(url);
    if (handler) await handler(request, response, body);
    else response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const on = (address: string, handler: Handler) => {
    const { hostname, host, pathname, search } = new URL(address);
    if (!names.has(hostname)) names.set(hostname, [PUBLIC_ADDRESS]);
    handlers.set(host + pathname + search, handler);
  };
  return {
    /** What each name resolves to. */
    names,
    requests,
    lookups,
    connections,
    on,
    page(address: string, body: string, headers: Record<string, string | string[]> = {}, status = 200) {
      on(address, (_, response) => response.writeHead(status, { 'content-type': 'text/html', ...headers }).end(body));
    },
    /** Has a name reach another local server. */
    alias(hostname: string, localUrl: string) {
      names.set(hostname, [PUBLIC_ADDRESS]);
      ports.set(hostname, Number(new URL(localUrl).port));
    },
    async resolve(hostname: string) {
      lookups.push(hostname);
      return names.get(hostname) ?? [];
    },
    async connect(destination: CheckedAddress) {
      connections.push(destination);
      const socket = connect(ports.get(destination.hostname) ?? (server.address() as AddressInfo).port, '127.0.0.1');
      await once(socket, 'connect');
      return socket;
    },
    stop: () => server.close().closeAllConnections(),
  };
}
