import { expect, it, onTestFinished } from 'vitest';
import { startApp } from '../../support/app.js';
import { eventually } from '../../support/eventually.js';
import { startFaultProxy } from '../../support/fault-proxy.js';
import { imageInput } from '../../support/images.js';
import { DAY_MS, noPermission, Refused, startThreads } from '../../support/threads/index.js';

it('posts reach Threads once through faults, are outdated by an edit, and go with their post', {
  timeout: 180_000,
}, async () => {
  const server = await startThreads({ tokenAgeMs: 2 * DAY_MS });
  const proxy = await startFaultProxy(server.url);
  onTestFinished(async () => void (await Promise.all([server.stop(), proxy.stop()])));
  const app = await startApp({ env: { SYND_THREADS_TOKEN: server.token, SYND_THREADS_SERVICE: proxy.url } });
  onTestFinished(() => app.stop());
  proxy.inject({ path: 'threads_publish', type: 'drop-reply' });

  const body = Array.from({ length: 16 }, (_, n) => `Sentence ${n} has a few more words in it.`).join(' ');
  const images = [await imageInput('Tiny', 80, 60), await imageInput('A ribbon', 3000, 100)];
  const { id, copies } = await app.publish({ body, thread: true, images, tags: ['tea'] });
  const [first, second, ...others] = server.posts();
  expect(copies).toMatchObject([{ platform: 'threads', status: 'sent', url: first.url }]);
  expect(first).toMatchObject({
    topicTag: 'tea',
    images: [
      { alt: 'Tiny', width: 320 },
      { alt: 'A ribbon', width: 1440 },
    ],
  });
  expect([second.replyTo, others]).toEqual([first.id, []]);

  await app.client.revisePost(id, { body: 'Shorter.' });
  await app.client.approve(id);
  expect((await app.settled(id)).copies).toMatchObject([{ outdated: true }]);
  await eventually(() => expect(proxy.count('refresh_access_token')).toBeGreaterThan(0));
  await app.client.deletePost(id);
  await app.settled(id);
  expect(server.posts()).toEqual([]);

  server.failPublish(noPermission(), { publishes: true });
  expect((await app.publish({ body: 'Out despite the error.' })).copies).toMatchObject([{ status: 'sent' }]);
  server.failPublish(new Refused('Not allowed'));
  const refused = await app.publish({ body: 'Refused.' });
  expect(refused.copies).toMatchObject([{ status: 'failed' }]);
  await app.client.revisePost(refused.id, { body: 'Mended.' });
  await app.client.approve(refused.id);
  await app.settled(refused.id);
  expect(server.posts().map(({ text }) => text)).toEqual(['Out despite the error.', 'Mended.']);
  expect(JSON.stringify([app.output, await app.client.getHistory(id)])).not.toContain('THQ');
});
