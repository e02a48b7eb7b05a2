import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { startApp } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { spawnServer } from '../support/server-process.js';
import { startTcpGate } from '../support/tcp-gate.js';
import { temporalAddress } from '../support/temporal.js';

it('takes posts and approvals while Temporal is down, and publishes when it is back', async () => {
  const gate = await startTcpGate(temporalAddress());
  // No reconciler after start-up: the outbox alone has to do it.
  const app = await startApp({ env: { TEMPORAL_ADDRESS: gate.address }, timings: { reconcileMs: 3_600_000 } });
  onTestFinished(() => app.stop().finally(gate.stop));

  gate.shut();
  const { id } = await app.client.createPost({ body: 'offline' });
  expect((await app.client.approve(id)).status).toBe('approved');
  expect((await (await fetch(`${app.url}/health`)).json()).checks.temporal).toBe(false);
  gate.open();
  expect((await app.settled(id)).status).toBe('published');
});

it('publishes through a separate worker, which needs the key of its server', async () => {
  const SYND_SECRET_KEY = 'k'.repeat(32);
  const app = await startApp({ worker: false, env: { SYND_SECRET_KEY } });
  const home = mkdtempSync(join(tmpdir(), 'synd-worker-'));
  onTestFinished(() => app.stop().finally(() => rmSync(home, { recursive: true })));
  const env = { SYND_HOME: home, DATABASE_URL: app.context.databaseUrl, TEMPORAL_ADDRESS: temporalAddress() };

  await expect(spawnServer(env, ['worker'])).rejects.toThrow('SYND_SECRET_KEY');
  const worker = await spawnServer({ ...env, SYND_SECRET_KEY }, ['worker']);
  onTestFinished(() => worker.kill('SIGKILL'));
  expect((await app.publish({ body: 'elsewhere' })).url).toBe(`${app.siteUrl}/posts/elsewhere/`);
  expect((await fetch(`${app.url}/health`)).status).toBe(200);
  await worker.kill('SIGKILL');
  await eventually(async () => expect((await fetch(`${app.url}/health`)).status).toBe(503));
});
