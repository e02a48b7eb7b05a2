import { join } from 'node:path';
import { MockActivityEnvironment } from '@temporalio/testing';
import { expect, onTestFinished, test } from 'vitest';
import { createActivities } from '../../src/activities/index.js';
import { endHold } from '../../src/archive/backup/hold-after-restore.js';
import { INTERNET } from '../../src/fetch/internet.js';
import { startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { article, rss, startBlog } from './support.js';

test('a restored feed is not polled during the hold, repeats nothing, and has what came since reviewed', async () => {
  const blog = await startBlog();
  onTestFinished(blog.stop);
  const serve = (...numbers) =>
    blog.files.set('/feed', { body: rss(numbers.map((number) => article(number, blog.url))) });
  const options = {
    worker: false,
    env: { SYND_FETCH_ALLOW: blog.host },
    internet: { resolve: async () => [], connect: INTERNET.connect },
  };
  const [old, next] = await Promise.all([startApp(options), startApp(options)]);
  onTestFinished(async () => void (await Promise.all([old.stop(), next.stop()])));
  const synd = (app, ...args) => runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });
  const file = join(old.home, 'posts.synd');

  serve(2, 1);
  await old.client.followFeed(`${blog.url}/feed`, { auto: true, backfill: 1 });
  await synd(old, 'backup', file);
  await synd(next, 'backup', 'restore', file);
  serve(3, 2, 1);
  await expect(next.client.checkFeeds()).rejects.toThrow('synd backup confirm');
  const { checkFeeds } = createActivities({ ...next.context, stopping: new AbortController().signal });
  await new MockActivityEnvironment().run(checkFeeds);
  expect(blog.requests.filter(({ path }) => path === '/feed')).toHaveLength(1);

  await endHold(next.pool);
  expect(await next.client.checkFeeds()).toMatchObject([{ result: '1 new post, 1 to review.' }]);
  serve(4, 3, 2, 1);
  expect(await next.client.checkFeeds()).toMatchObject([{ result: '1 new post, 1 approved.' }]);
  expect(await next.client.listPosts()).toHaveLength(3);
});
