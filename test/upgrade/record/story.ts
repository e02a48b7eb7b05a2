import { expect } from 'vitest';
import type { App } from '../../support/app.js';
import { eventually } from '../../support/eventually.js';
import { imageInput } from '../../support/images.js';
import type { TestInternet } from '../../support/internet.js';
import { SEND, type TestNetworks } from '../../support/networks.js';
import { eventTypes } from '../../support/pipeline.js';

const OWNER = { type: 'owner', name: 'owner' } as const;

const reaches = (app: App, id: string, type: string) =>
  eventually(async () => expect(await eventTypes(app, id)).toContain(type));

/** Told while the site is the local view, since only there can its pages answer. */
export async function settlePosts(app: App, networks: TestNetworks) {
  const { client } = app;
  const { id: settled } = await app.publish({
    body: 'Ünï, "quotes", it\'s a back\\slash 🙂',
    tags: ['birds', '007'],
    images: [await imageInput('A heron', 16, 12)],
    contentWarning: 'Birds',
    language: 'en',
  });
  await client.revisePost(settled, { body: 'An edit that is dropped' });
  await app.context.posts.discard(settled, {}, OWNER);

  const { id: edited } = await app.publish({ body: 'teh tide' });
  await client.revisePost(edited, { body: 'the tide' });
  await client.approve(edited);
  await app.settled(edited);

  const { id: deleted } = await client.createPost({
    body: 'The tide came in, and went out. '.repeat(11),
    thread: true,
  });
  await client.approve(deleted, { at: 'in 2 hours' });
  await client.withdraw(deleted);
  await client.deletePost(deleted);
  await client.restore(deleted);
  await client.approve(deleted, { at: 'in 2 hours' });
  await client.reschedule(deleted, { at: 'in 2 seconds' });
  await app.settled(deleted);
  await client.deletePost(deleted);
  await app.settled(deleted);

  networks.proxies.bluesky.inject({ ...SEND.bluesky, type: 'answer', status: 400, body: { error: 'InvalidRequest' } });
  const { id: abandoned } = await app.publish({ body: 'Refused, then deleted', to: ['bluesky'] });
  await client.deletePost(abandoned);
  await app.settled(abandoned);

  networks.mastodon.revokeToken();
  const { id: article } = await app.publish({
    kind: 'long',
    title: 'Moving house',
    abstract: 'Boxes.',
    body: 'So *many*.',
  });
  networks.mastodon.restoreToken();
  await app.restart({ env: { SYND_BASE_URL: `${app.siteUrl}/blog` } });
  await client.syndicate(article);
  await app.settled(article);
  await client.notify(article);

  const copies = [{ platform: 'mastodon', id: '12', url: 'https://social.example/@me/12' }];
  const old = {
    source: 'old:1',
    status: 'published',
    body: 'Old',
    publishedAt: '2010-01-01T00:00Z',
    aliases: ['/was/'],
  };
  await fetch(`${app.url}/api/import`, {
    method: 'POST',
    headers: { authorization: `Bearer ${app.token}`, 'content-type': 'application/json' },
    body: JSON.stringify({ items: [{ ...old, copies }] }),
  });
  const imported = (await client.listPosts()).find(({ body }) => body === 'Old').id;
  return { settled, edited, deleted, abandoned, article, imported };
}

export async function exchangeMentions(app: App, net: TestInternet, answered: string) {
  net.page('https://them.example/post', '', { link: '<https://them.example/in>; rel=webmention' });
  net.page('https://them.example/in', '', {}, 202);
  const { id: mentioning } = await app.publish({ body: 'See https://them.example/post', to: [] });
  await reaches(app, mentioning, 'post.mention_ended');

  const [source, { url: target }] = ['https://them.example/reply', await app.client.getPost(answered)];
  net.page(
    source,
    `<div class="h-entry"><a class="u-in-reply-to" href="${target}"></a><p class="e-content">A fine bird</p></div>`,
  );
  await fetch(`${app.url}/webmention`, { method: 'POST', body: new URLSearchParams({ source, target }) });
  const reply = await eventually(async () => (await app.client.listReplies({ post: answered }))[0].id);
  await app.client.decideReply(reply, 'accept');
  return { mentioning };
}

export async function leaveInFlight(app: App, networks: TestNetworks) {
  const { client } = app;
  const { id: waiting } = await client.createPost({ body: 'Waiting for approval' });
  const { id: scheduled } = await client.createPost({ body: 'Scheduled for later', at: '2099-01-01T09:00Z' });
  await client.approve(scheduled);
  const down = { type: 'answer', status: 503, times: Infinity } as const;
  networks.proxies.mastodon.inject(down);
  const { id: half } = await client.createPost({ body: 'Half syndicated' });
  await client.approve(half);
  await reaches(app, waiting, 'post.notified');
  for (const type of ['post.syndicated', 'post.delayed']) await reaches(app, half, type);
  networks.proxies.bluesky.inject({ ...SEND.bluesky, ...down });
  const { id: unsure } = await client.createPost({ body: 'Perhaps sent', to: ['bluesky'] });
  await client.approve(unsure);
  await reaches(app, unsure, 'post.delayed');
  return { waiting, scheduled, 'half-syndicated': half, 'unknown-outcome': unsure };
}
