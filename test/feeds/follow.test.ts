import { ScheduleNotFoundError } from '@temporalio/client';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { createTokens } from '../../src/auth/tokens.js';
import { createClient } from '../../src/client/index.js';
import { INTERNET } from '../../src/fetch/internet.js';
import { feedScheduleId } from '../../src/runtime/open-feeds.js';
import { runCli } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { picture } from '../support/images.js';
import { signIn } from '../support/owner.js';
import { usePipeline } from '../support/pipeline.js';
import { article, rss, startBlog } from './support.js';

const blog = await startBlog();
const internet = { resolve: async () => [], connect: INTERNET.connect };
const stack = usePipeline({ env: { SYND_FETCH_ALLOW: blog.host }, internet, timings: { reconcileMs: 500 } });
let client: typeof stack.app.client;
beforeAll(() => {
  client = stack.app.client;
});
afterEach(async () => {
  for (const { url } of await client.listFeeds()) await client.unfollowFeed(url);
});
afterAll(blog.stop);

/** A feed of its own for one test. */
function feedAt(name: string, ...first: number[]) {
  const path = `/${name}/feed.xml`;
  const item = (number: number) => ({ ...article(number, `${blog.url}/${name}`), title: `${name} ${number}` });
  const serve = (...items) => blog.files.set(path, { body: rss(items.map((each) => (each.link ? each : item(each)))) });
  serve(...first);
  const check = async (...items) => {
    if (items.length > 0) serve(...items);
    return (await client.checkFeeds({ url: blog.url + path }))[0];
  };
  return {
    url: blog.url + path,
    path,
    item,
    serve,
    check,
    asked: () => blog.requests.filter((each) => each.path === path),
  };
}
const synd = (...args: string[]) =>
  runCli(args, { env: { SYND_SERVICE_URL: stack.app.url, SYND_AUTH_TOKEN: stack.app.token } });
const countPosts = async (q: string) => (await client.listPosts({ q })).length;

test('follows the feed that a page names, and makes one draft of a new item however many polls see it', async () => {
  const feed = feedAt('heath', 2, 1);
  blog.files.set('/heath/', {
    body: '<!DOCTYPE html><html><link rel="alternate" type="application/rss+xml" href="feed.xml">',
  });
  expect((await synd('follow', `${blog.url}/heath/`, '--to', 'mastodon')).stdout).toContain(
    'Noted 2 items, and posted none.',
  );
  expect(await feed.check()).toMatchObject({ result: 'Nothing new.', created: [] });
  expect(feed.asked().at(-1).status).toBe(304);

  feed.serve(3, 2, 1);
  const created = (await Promise.all([feed.check(), feed.check(), feed.check()])).flatMap((poll) => poll.created);
  expect(created).toHaveLength(1);
  const draft = await client.getPost(created[0]);
  expect(draft).toMatchObject({ status: 'draft', kind: 'long', title: 'heath 3', to: ['mastodon'] });

  await client.deletePost(draft.id);
  expect((await synd('unfollow', `${blog.url}/heath/`)).stdout).toContain('No longer following');
  feed.serve(4, { ...feed.item(3), html: 'Changed' }, 2, 1);
  expect((await client.followFeed(feed.url, { backfill: 2 })).created).toHaveLength(1);
  expect((await client.getPost(draft.id)).status).toBe('deleted');
});

test('a standing approval sends an item and its changes, and holds a burst and what others have changed', async () => {
  const feed = feedAt('moor', 1);
  await client.followFeed(feed.url, { auto: true, to: ['mastodon'] });
  const [id] = (await feed.check(2, 1)).approved;
  expect((await stack.app.settled(id)).copies).toMatchObject([{ platform: 'mastodon', url: expect.any(String) }]);
  expect((await client.getHistory(id)).find(({ type }) => type === 'post.approved').by).toEqual({
    type: 'synd',
    name: `standing approval by tester for ${blog.host}/moor/feed.xml`,
  });
  const edited = (html) => ({ ...feed.item(2), html });
  expect(await feed.check(edited('Second'))).toMatchObject({ revised: [id], approved: [id] });
  await client.revisePost(id, { tags: ['theirs'] });
  expect(await feed.check(edited('Third'))).toMatchObject({ revised: [id], approved: [] });

  expect((await feed.check(8, 7, 6, 5, 4, 3)).result).toBe('6 new posts, 6 to review.');
  expect((await feed.check({ ...feed.item(8), html: 'Changed' })).result).toBe('1 revision, 1 to review.');
});

test('only a caller who may approve gives or ends a standing approval', async () => {
  const feed = feedAt('fen', 1);
  const agent = createClient({
    url: stack.app.url,
    token: await createTokens(stack.app.pool).create('agent', 'draft'),
  });
  await expect(agent.followFeed(feed.url, { auto: true })).rejects.toMatchObject({ code: 'forbidden' });
  await client.followFeed(feed.url, { auto: true });
  await expect(agent.followFeed(feed.url, { backfill: 1 })).rejects.toMatchObject({ code: 'forbidden' });
  await expect(agent.unfollowFeed(feed.url)).rejects.toMatchObject({ code: 'forbidden' });
  await expect(client.followFeed(feed.url, { to: ['threads'] })).rejects.toThrow('Threads is not connected');
});

test('revoking a token ends the standing approvals that it gave, and no others', async () => {
  const [its, mine] = [feedAt('dune', 1), feedAt('marshes', 1)];
  const token = await createTokens(stack.app.pool).create('Robot', 'approve');
  await createClient({ url: stack.app.url, token }).followFeed(its.url, { auto: true });
  await client.followFeed(mine.url, { auto: true });
  await client.revokeToken('robot');
  expect(await client.listFeeds()).toMatchObject([
    { auto: false, result: expect.stringContaining('was revoked') },
    { auto: true },
  ]);
  expect(await its.check(2, 1)).toMatchObject({ result: '1 new post, 1 to review.', approved: [] });
});

test('reads a note with its image from a JSON feed, and a legacy charset that the server misnames', async () => {
  blog.files.set('/json/cat.png', { body: await picture(), headers: { 'content-type': 'image/png' } });
  const items = [{ id: 1, url: 'cat/', content_html: '<p>Tom &amp; I</p><img src="../cat.png" alt="A cat">' }];
  blog.files.set('/json/feed', {
    body: JSON.stringify({ version: 'https://jsonfeed.org/version/1.1', title: 'J', items }),
  });
  const [note] = (await client.followFeed(`${blog.url}/json/feed`, { backfill: 1 })).created;
  expect(await client.getPost(note)).toMatchObject({ kind: 'image', body: 'Tom & I', images: [{ alt: 'A cat' }] });

  const xml = rss([{ link: '/caf/', title: 'Café', html: 'Déjà vu' }]).replace('?>', ' encoding="ISO-8859-1"?>');
  blog.files.set('/latin', {
    body: Buffer.from(xml, 'latin1'),
    headers: { 'content-type': 'text/xml; charset=utf-8' },
  });
  const [latin] = (await client.followFeed(`${blog.url}/latin`, { backfill: 1 })).created;
  expect(await client.getPost(latin)).toMatchObject({ title: 'Café', body: 'Déjà vu' });
});

test('a broken feed changes nothing, and is told once when it keeps failing', async () => {
  const feed = feedAt('bog', 1);
  await client.followFeed(feed.url);
  for (const [answer, error] of [
    [{ body: rss([feed.item(3), feed.item(2)]).slice(0, -60) }, 'it is cut short'],
    [{ body: ' '.repeat(11 * 1024 * 1024) }, 'over the limit of 10 MB'],
    [{ body: '<html>Sorry</html>' }, 'it is a web page'],
    [{ status: 404 }, 'status 404'],
  ]) {
    blog.files.set(feed.path, answer);
    expect(await feed.check()).toMatchObject({ created: [], error: expect.stringContaining(error) });
  }
  expect(stack.app.output.filter((line) => line.includes(`${feed.url} keeps failing`))).toHaveLength(1);
  const home = await fetch(stack.app.url, { headers: { cookie: (await signIn(stack.app)).cookie } });
  expect(await home.text()).toContain('The feed <bdi>Field notes</bdi> keeps failing.');
  expect(await client.diagnose()).toContainEqual(expect.objectContaining({ name: 'Feed', status: 'fault' }));
  expect(await feed.check(3, 2, 1)).toMatchObject({ result: '2 new posts, 2 to review.', failingSince: null });

  blog.files.set(feed.path, { status: 429, headers: { 'retry-after': '600' } });
  await feed.check();
  const asked = feed.asked().length;
  expect((await feed.check(4)).retryAt).not.toBeNull();
  expect(feed.asked()).toHaveLength(asked);
  await expect(client.followFeed(`${stack.app.siteUrl}/feed.xml`)).rejects.toThrow('SYND_FETCH_ALLOW=');
});

test("ignores synd's own posts, by their id or their address, and their copies", async () => {
  const { id, url, copies } = await stack.app.publish({ body: 'Mine', to: ['mastodon'] });
  const feed = feedAt(
    'own',
    { id: `synd:post:${id}`, link: 'https://old.example/mine/' },
    { link: url },
    { link: copies[0].url },
  );
  expect((await client.followFeed(feed.url, { backfill: 9 })).result).toBe('Noted 0 items, and posted none.');
});

test.each([
  ['its post is made', 'events', "NEW.type = 'post.created'"],
  ['it is approved', 'events', "NEW.type = 'post.approved'"],
  ['it is settled', 'feed_items', "TG_OP = 'UPDATE' AND NEW.owed IS NULL"],
])('a poll that fails before %s is finished by the next one', async (name, table, condition) => {
  const word = `crash${name.split(' ').at(-1)}`;
  const feed = feedAt(word, 1);
  await client.followFeed(feed.url, { auto: true, to: [] });
  await stack.app.pool.query(`
    CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN IF ${condition} THEN RAISE 'Down'; END IF; RETURN NEW; END $$;
    CREATE TRIGGER fail BEFORE INSERT OR UPDATE ON synd.${table} FOR EACH ROW EXECUTE FUNCTION fail()`);
  const failed = await feed.check(2, 1).finally(() => stack.app.pool.query('DROP FUNCTION fail CASCADE'));
  expect(failed.error).toContain('Down');
  expect((await feed.check()).error).toBeNull();
  expect(await client.listPosts({ q: word })).toMatchObject([{ status: expect.stringMatching(/approved|published/) }]);
});

test('the schedule exists while a feed is followed, comes back when lost, and polls', async () => {
  const schedule = stack.temporal.schedule.getHandle(feedScheduleId(stack.app.context.taskQueue));
  const isGone = () => eventually(() => expect(schedule.describe()).rejects.toThrow(ScheduleNotFoundError));
  await isGone();
  const feed = feedAt('dune', 1);
  await client.followFeed(feed.url);
  await eventually(() => schedule.delete());
  feed.serve(2, 1);
  await eventually(() => schedule.trigger());
  await eventually(async () => expect(await countPosts('dune')).toBe(1));
  await client.unfollowFeed(feed.url);
  await isGone();
});

test('SYND_TOKENS_APPROVE=off suspends a standing approval that was given before', async () => {
  const feed = feedAt('cliff', 1);
  await client.followFeed(feed.url, { auto: true });
  await stack.app.restart({ env: { SYND_TOKENS_APPROVE: 'off' } });
  expect(await feed.check(2, 1)).toMatchObject({ result: '1 new post, 1 to review.', autoSuspended: true });
  await expect(client.followFeed(feed.url, { auto: true })).rejects.toThrow('SYND_TOKENS_APPROVE is off');
});
