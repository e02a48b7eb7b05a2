import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { createGuard, type FetchPublic } from '../../src/fetch/index.js';
import { INTERNET } from '../../src/fetch/internet.js';
import { PUBLIC_ADDRESS, startInternet, type TestInternet } from '../support/internet.js';

// Every address here is only a label: the injected connector leads to one loopback server.
const LIMITS = { redirects: 3, bytes: 10_000, timeMs: 60_000 };
const PAGE = 'https://site.example/';
let net: TestInternet;
let get: FetchPublic;
beforeEach(async () => {
  net = await startInternet();
  get = createGuard(net, LIMITS);
});
afterEach(() => net.stop());
const refusal = (url: string) =>
  get(url).then(
    () => 'fetched',
    (error) => error.code,
  );

it.each([
  ...['127.0.0.1', '0.0.0.0', '10.0.0.1', '172.16.0.1', '192.168.1.1', '169.254.1.1', '100.64.0.1', '198.18.0.1'],
  ...['224.0.0.1', '255.255.255.255', '::1', '::', 'fe80::1', 'fd00::1', 'ff02::1', '2001:db8::1'],
  ...['::ffff:127.0.0.1', '::10.0.0.1', '::ffff:0:a00:1', '64:ff9b::a00:1', '64:ff9b:1::1', '2002:a00:1::', '2001::1'],
  '2a00:1::5efe:a00:1',
])('refuses %s as a literal, behind a name and after a redirect', async (address) => {
  const literal = `http://${address.includes(':') ? `[${address}]` : address}/`;
  net.names.set('inner.example', [PUBLIC_ADDRESS, address]);
  expect([await refusal(literal), await refusal('http://inner.example/')]).toEqual(['not_public', 'not_public']);
  expect(net.connections).toEqual([]);
  net.page(PAGE, '', { location: literal }, 302);
  expect(await refusal(PAGE)).toBe('not_public');
  expect(net.connections).toHaveLength(1);
});

it.each([
  ['http://2130706433/', 'not_public'],
  ['http://0x7f.1/', 'not_public'],
  ['http://a.localhost./', 'not_public'],
  ['ftp://site.example/', 'bad_url'],
  ['https://me:secret@site.example/', 'bad_url'],
  ['words', 'bad_url'],
  ['https://nobody.example/', 'unknown_host'],
])('refuses %s: %s', async (url, code) => {
  expect(await refusal(url)).toBe(code);
  expect(net.connections).toEqual([]);
});

it.each([PUBLIC_ADDRESS, '2a00:1::1', '64:ff9b::5db8:d70e'])('connects to the %s that it checked', async (address) => {
  net.page(PAGE, 'héllo');
  net.names.set('site.example', [address]);
  expect(await get(PAGE)).toMatchObject({ ok: true, body: 'héllo' });
  expect(net.lookups).toEqual(['site.example']);
  expect(net.connections).toEqual([{ address, port: 443, hostname: 'site.example', secure: true }]);
});

it('checks a name again on each hop', async () => {
  net.on(PAGE, (_, response) => {
    net.names.set('site.example', ['10.0.0.1']);
    response.writeHead(302, { location: '/next' }).end();
  });
  expect(await refusal(PAGE)).toBe('not_public');
});

it('keeps a POST through a redirect, and credentials from another origin', async () => {
  net.page(PAGE, '', { location: 'https://other.example/' }, 301);
  net.page('https://other.example/', 'ok');
  const answer = await get(PAGE, { method: 'POST', body: 'a=b', headers: { authorization: 'Bearer x' } });
  expect(answer.url).toBe('https://other.example/');
  expect(net.requests[1]).toMatchObject({ method: 'POST', body: 'a=b' });
  expect(net.requests[1].headers.authorization).toBeUndefined();
});

it('limits redirects', async () => {
  net.page(PAGE, '', { location: '/' }, 302);
  expect(await refusal(PAGE)).toBe('too_many_redirects');
  expect(net.requests).toHaveLength(4);
});

it.each([
  ['identity', Buffer.from],
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
] as [string, (text: string) => Buffer][])('limits the size after %s', async (encoding, encode) => {
  const serve = (size: number) =>
    net.on(PAGE, (_, response) =>
      response.writeHead(200, { 'content-encoding': encoding }).end(encode('a'.repeat(size))),
    );
  serve(10_000);
  expect((await get(PAGE)).body).toBe('a'.repeat(10_000));
  serve(10_001);
  expect(await refusal(PAGE)).toBe('too_large');
});

it('limits the time of a body and of a look-up, and obeys the caller', async () => {
  net.on(PAGE, (_, response) => response.write('a'));
  const limits = { ...LIMITS, timeMs: 200 };
  await expect(createGuard(net, limits)(PAGE)).rejects.toMatchObject({ code: 'timed_out' });
  const silent = { ...net, resolve: () => new Promise<string[]>(() => {}) };
  await expect(createGuard(silent, limits)(PAGE)).rejects.toMatchObject({ code: 'timed_out' });
  await expect(get(PAGE, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

it('has a real connector that speaks TLS when asked to', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const place = { address: '127.0.0.1', port: (server.address() as AddressInfo).port, hostname: 'site.example' };
  const { signal } = new AbortController();
  (await INTERNET.connect({ ...place, secure: false }, signal)).destroy();
  await expect(INTERNET.connect({ ...place, secure: true }, signal)).rejects.toThrow(/SSL|TLS/);
  server.close().closeAllConnections();
});
