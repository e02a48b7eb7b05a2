import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { type App, startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { startMastodon } from '../support/mastodon/index.js';
import { SEND } from '../support/networks.js';
import { eventTypes } from '../support/pipeline.js';
import { startTcpGate } from '../support/tcp-gate.js';
import { temporalAddress } from '../support/temporal.js';
import { visit } from '../web/pages/visitor.js';

const mastodon = await startMastodon();
const proxy = await startFaultProxy(mastodon.url);
const temporal = await startTcpGate(temporalAddress());
let hostAnswer = { status: 200, html: '' };
const host = createServer((_request, response) => response.writeHead(hostAnswer.status).end(hostAnswer.html));
let app: App;
let owner: Awaited<ReturnType<typeof visit>>;

beforeAll(async () => {
  await once(host.listen(0, '127.0.0.1'), 'listening');
  app = await startApp({
    env: {
      SYND_BASE_URL: `http://127.0.0.1:${host.address().port}`,
      SYND_MASTODON_INSTANCE: proxy.url,
      SYND_MASTODON_TOKEN: mastodon.token,
      TEMPORAL_ADDRESS: temporal.address,
    },
  });
  owner = await visit(app);
});
afterAll(async () => {
  await app?.stop();
  host.close().closeAllConnections();
  await Promise.all([temporal.stop(), proxy.stop(), mastodon.stop()]);
});

const synd = (...args: string[]) => runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });
const stepFindings = async () => (await app.client.diagnose()).filter(({ name }) => name === 'Steps');

async function approved(body: string) {
  const { id } = await app.client.createPost({ body });
  await app.client.approve(id);
  return id;
}

const stepSaying = (id: string, name: string, words: string) =>
  eventually(async () => {
    const step = (await app.client.getPost(id)).steps.find(({ step }) => step === name);
    expect(`${step.wait.for}. ${step.wait.lastSaw}`).toContain(words);
    return step;
  });

async function expectOnPages(id: string, words: string) {
  for (const path of ['/', `/posts/${id}`]) expect((await owner.send(path)).html).toContain(words);
}

it('shows what the host answers everywhere, as no fault, and does not call the post published', async () => {
  hostAnswer = { status: 401, html: '' };
  const { id } = await app.client.createPost({ body: 'behind a login' });
  const waiting = synd('approve', id, '--revision', '1', '--wait');
  expect(await stepSaying(id, 'page', 'answered 401')).toMatchObject({ status: 'working', error: null });
  await expectOnPages(id, 'answered 401');
  expect((await synd('show', id)).stdout).toContain('answered 401');
  expect((await owner.send('/?list=published')).html).not.toContain('behind a login');
  expect((await owner.send('/?list=approved')).html).toContain('behind a login');
  expect(await stepFindings()).toMatchObject([{ status: 'warning', detail: expect.stringContaining('answered 401') }]);

  hostAnswer = { status: 200, html: '<link rel="canonical" href="/&lt;b&gt;home">' };
  await stepSaying(id, 'page', 'another page');
  await expectOnPages(id, '/&lt;b&gt;home');
  hostAnswer = { status: 200, html: '' };
  const { code, stderr } = await waiting;
  expect([code, stderr]).toEqual([0, expect.stringContaining('answered 401')]);
  expect((await app.client.getPost(id)).steps.filter(({ wait }) => wait)).toEqual([]);
  expect((await owner.send('/?list=published')).html).toContain('behind a login');
  expect(await eventTypes(app, id)).not.toContain('post.delayed');
  expect(app.output.join('\n')).not.toContain('answered 401');
  expect(await stepFindings()).toMatchObject([{ status: 'ok' }]);
});

it('shows a stalled push on its post and on the one behind it, and fails the doctor', async () => {
  const [hook, gate] = [join(app.remote, 'hooks/pre-receive'), createServer()];
  await once(gate.listen(0, '127.0.0.1'), 'listening');
  const waitAtGate = `net.connect(${gate.address().port}, '127.0.0.1').resume()`;
  writeFileSync(hook, `#!/bin/sh\necho checking >&2\nexec "${process.execPath}" -e "${waitAtGate}"\n`, { mode: 0o755 });
  writeFileSync(join(app.remote, 'config'), '[receive]\nkeepAlive = 0\n', { flag: 'a' });
  const arrived = once(gate, 'connection');
  const first = await approved('first in line');
  const [socket] = await arrived;
  const second = await approved('second in line');
  await stepSaying(first, 'site', 'git push to end. git said "remote: checking"');
  await stepSaying(second, 'site', 'its turn on the site, which waits for git push');
  await expectOnPages(second, 'its turn on the site');
  await eventually(async () =>
    expect(await stepFindings()).toMatchObject(
      Array(2).fill({ status: 'fault', detail: expect.stringContaining('Nothing has moved') }),
    ),
  );
  rmSync(hook);
  socket.end();
  gate.close();
  for (const id of [first, second]) expect((await app.settled(id)).copies).toMatchObject([{ status: 'sent' }]);
});

it('names the server whose answer hangs, and the end of a rate limit', async () => {
  const answer = new Promise((resolve) =>
    proxy.inject({ ...SEND.mastodon, type: 'hold-reply', hook: () => new Promise(resolve) }),
  );
  const hanging = await approved('hanging');
  await stepSaying(hanging, 'mastodon', `an answer from ${new URL(proxy.url).host}. It took the connection`);
  (await answer)();
  await app.settled(hanging);

  proxy.inject({ ...SEND.mastodon, type: 'answer', status: 429, headers: { 'retry-after': '3600' } });
  const limited = await approved('limited');
  const { status, wait } = await stepSaying(limited, 'mastodon', 'the next try, at');
  expect(status).toBe('retrying');
  await expectOnPages(limited, wait.for);
  await app.client.deletePost(limited);
});

it('says that no worker runs, and that Temporal is down', async () => {
  await app.restart({ worker: false });
  const id = await approved('nobody there');
  await stepSaying(id, 'site', 'No worker is running.');
  await expectOnPages(id, 'No worker is running.');
  temporal.shut();
  await stepSaying(id, 'site', 'Temporal does not answer.');
  temporal.open();
  await app.restart();
  expect((await app.settled(id)).status).toBe('published');
});
