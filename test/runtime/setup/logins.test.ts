import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { describeServer } from '../../../src/runtime/process/banner.js';
import { loginWarning } from '../../../src/web/pages/draft/login-warning.js';
import { type App, startApp } from '../../support/app.js';
import { eventually } from '../../support/eventually.js';
import { type FakeMastodon, startMastodon } from '../../support/mastodon/index.js';

let app: App;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.stop());

const valuesOf = ({ url, token }: FakeMastodon) => ({ SYND_MASTODON_INSTANCE: url, SYND_MASTODON_TOKEN: token });
const connect = (mastodon: FakeMastodon) => app.client.connectNetwork('mastodon', valuesOf(mastodon));
async function newAccount() {
  const mastodon = await startMastodon({ rateLimit: 100_000 });
  onTestFinished(() => mastodon.stop());
  await connect(mastodon);
  return mastodon;
}
async function failures(ids: string[]) {
  const events = (await Promise.all(ids.map((id) => app.context.log.history(id)))).flat();
  return events.flatMap((event) => (event.type === 'post.failed' ? event.data : []));
}

it('reports an expired login once, and resumes every post on reconnecting', async () => {
  const mastodon = await newAccount();
  const warning = async () => loginWarning(await app.context.networks.get('mastodon'));
  expect(await warning()).toBeNull();
  mastodon.revokeToken();
  const ids = (await Promise.all(['a', 'b', 'c'].map((body) => app.publish({ body })))).map(({ id }) => id);
  expect((await failures(ids)).map(({ quiet }) => quiet === true).sort()).toEqual([false, true, true]);
  expect((await failures(ids))[0].nextStep).toContain('synd connect mastodon');
  await eventually(async () => expect(await warning()).toMatch(/not logged in.*synd connect mastodon/));
  await expect(connect(mastodon)).rejects.toThrow(/Nothing was changed/);

  await app.restart();
  await eventually(() => expect(app.output.join('\n')).toMatch(/warn: Mastodon: .*synd connect mastodon/));
  expect(await failures(ids)).toHaveLength(3);

  mastodon.restoreToken();
  await connect(mastodon);
  await Promise.all(ids.map(app.settled));
  expect(
    mastodon
      .statuses()
      .map(({ text }) => text)
      .sort(),
  ).toEqual(['a', 'b', 'c']);
  await eventually(async () => expect(await warning()).toBeNull());
});

it('reports the next expiry too, and resumes at a start with a login that works again', async () => {
  const mastodon = await newAccount();
  mastodon.revokeToken();
  const { id } = await app.publish({ body: 'after the restart' });
  expect((await failures([id])).map(({ quiet }) => quiet)).toEqual([undefined]);
  mastodon.restoreToken();
  await app.restart();
  await eventually(() => expect(mastodon.statuses()).toHaveLength(1));
  await app.settled(id);
});

it("leaves one account's copy alone under another, until the first is back", async () => {
  const first = await newAccount();
  const { id } = await app.publish({ body: 'made by the first' });
  const second = await newAccount();
  await app.client.deletePost(id);
  expect((await app.settled(id)).copies).toMatchObject([{ error: expect.stringContaining('another account') }]);
  expect(second.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
  await connect(first);
  await app.settled(id);
  expect(first.statuses()).toEqual([]);
});

it('lets only an admin change logins, and stores no token in the clear', async () => {
  const mastodon = await newAccount();
  const { token } = await app.client.createToken({ name: 'agent', scope: 'approve' });
  const init = { method: 'DELETE', headers: { authorization: `Bearer ${token}` } };
  expect((await fetch(`${app.url}/api/networks/mastodon`, init)).status).toBe(403);
  const { rows } = await app.pool.query(`SELECT sealed FROM synd.vault WHERE name = 'login/mastodon'`);
  expect(rows[0].sealed.includes(mastodon.token)).toBe(false);
});

it('lets settings beat a stored login, and warns when they are gone', async () => {
  const stored = await newAccount();
  const inSettings = await newAccount();
  await app.restart({ env: valuesOf(inSettings) });
  expect(await connect(stored)).toMatchObject({ source: 'settings' });
  await app.publish({ body: 'by settings' });
  expect([inSettings.statuses().length, stored.statuses().length]).toEqual([1, 0]);

  await app.client.disconnectNetwork('mastodon');
  await app.restart();
  const warnings = async () =>
    (await describeServer({ ...app, localSiteUrl: app.siteUrl } as never, true)).warnings.join();
  expect(await warnings()).toContain('Mastodon was used before');
  await app.client.disconnectNetwork('mastodon');
  expect(await warnings()).not.toContain('Mastodon');
});
