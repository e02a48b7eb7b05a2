import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { type App, startApp } from '../../support/app.js';
import { createRemote } from '../../support/git.js';
import { freePort } from '../../support/ports.js';

let app: App;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.stop());

const save = (values: object) => writeFileSync(join(app.home, 'settings.json'), JSON.stringify(values));
const finding = (name: string, status: string, detail: string) =>
  expect.objectContaining({ name, status, detail: expect.stringContaining(detail) });

it('names what was saved since the start, and checks the new values until a restart', async () => {
  const remote = createRemote(join(app.home, 'new.git'));
  const closed = `http://127.0.0.1:${await freePort()}`;
  save({
    SYND_SITE_REMOTE: remote,
    SYND_BASE_URL: closed,
    SYND_MASTODON_INSTANCE: closed,
    SYND_MASTODON_TOKEN: 'hunter2',
  });
  const findings = await app.client.diagnose();
  expect(findings).toEqual(
    expect.arrayContaining([
      finding('Settings', 'fault', 'SYND_SITE_REMOTE, SYND_BASE_URL, SYND_MASTODON_INSTANCE, SYND_MASTODON_TOKEN'),
      finding('Git remote', 'ok', remote),
      finding('Public address', 'fault', closed),
      finding('Mastodon', 'fault', ''),
    ]),
  );
  expect(findings[0].nextStep).toContain('Restart synd');
  expect(JSON.stringify(findings)).not.toContain('hunter2');

  save({ SYND_SITE_TITLE: 'Notes' });
  await app.restart();
  expect(await app.client.diagnose()).toContainEqual(finding('Settings', 'ok', ''));
  save({});
  expect(await app.client.diagnose()).toContainEqual(finding('Settings', 'fault', 'SYND_SITE_TITLE'));
});

it('says when a restart would not help', async () => {
  onTestFinished(() => save({}));
  save({ SYND_SITE_TITLE: 'Notes', PORT: '1' });
  expect(await app.client.diagnose()).toContainEqual(finding('Settings', 'warning', 'has another value: PORT'));
  save({ SYND_TIMEZONE: 'Mars/Olympus' });
  expect(await app.client.diagnose()).toContainEqual(finding('Settings', 'fault', 'a time zone such as'));
});
