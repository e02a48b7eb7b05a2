import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { eventually } from '../support/eventually.js';
import { createRemote, rejectPushes, remoteFile } from '../support/git.js';
import { pagePath, usePipeline } from '../support/pipeline.js';

const stack = usePipeline();

it('brings a deleted checkout back at start-up', async () => {
  const { app } = stack;
  const { url } = await app.publish({ body: 'still here' });
  await app.restart({}, () => rm(join(app.home, 'site'), { recursive: true }));
  await eventually(async () => expect(await (await fetch(url)).text()).toContain('still here'));
});

it('tells the owner once of a step that has been retrying for long', async () => {
  const { app } = stack;
  await app.restart({ timings: { overdueMs: 1 } });
  const accept = rejectPushes(app.remote);
  const { id } = await app.client.createPost({ body: 'stuck' });
  await app.client.approve(id);
  const notices = () => app.output.filter((text) => text.includes('pushes are paused'));
  await eventually(() => expect(notices()).toHaveLength(1));
  accept();
  await app.settled(id);
  expect(notices()).toHaveLength(1);
});

it('sends no link to a new address until the page answers there, and remembers that address', async () => {
  const { app, networks } = stack;
  networks.mastodon.revokeToken();
  const { id } = await app.publish({ kind: 'long', title: 'Moving house', body: 'Boxes.' });
  networks.mastodon.restoreToken();
  const elsewhere = `${networks.mastodon.url}/nowhere`;
  await app.restart({ env: { SYND_BASE_URL: elsewhere } });
  await app.client.syndicate(id);
  await eventually(() =>
    expect(networks.mastodon.requests.some(({ path }) => path.includes('/moving-house/'))).toBe(true),
  );
  expect((await networks.counts('Moving house')).mastodon).toBe(0);

  await app.restart();
  expect((await app.client.getPost(id)).url).toBe(`${elsewhere}/posts/moving-house/`);
  await app.restart({ env: { SYND_BASE_URL: app.siteUrl } });
  const { url } = await app.settled(id);
  expect((await networks.holding('Moving house')).mastodon).toMatchObject([{ text: expect.stringContaining(url) }]);
});

it('fills a new remote at start-up', async () => {
  const { app } = stack;
  const { url } = await app.publish({ body: 'comes along' });
  const remote = createRemote(join(app.home, 'other.git'));
  await app.restart({ env: { SYND_SITE_REMOTE: remote } });
  await eventually(() => expect(remoteFile(remote, pagePath(url))).toContain('comes along'));
});
