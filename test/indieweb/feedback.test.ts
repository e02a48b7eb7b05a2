import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { mf2 } from 'microformats-parser';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createClient } from '../../src/client/index.js';
import { hashOf } from '../../src/indieweb/feedback/incoming.js';
import { createFeedbackStore } from '../../src/indieweb/feedback/index.js';
import { deleteFeedback } from '../../src/indieweb/feedback/write.js';
import { type App, startApp } from '../support/app.js';
import { flawsOn } from '../support/axe.js';
import { enrol, launchBrowser, newPage } from '../support/browser.js';
import { runCli } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { git, remoteFile } from '../support/git.js';
import { pagePath } from '../support/pipeline.js';

let app: App;
let post: Awaited<ReturnType<App['publish']>>;

beforeAll(async () => {
  app = await startApp({ timings: { reconcileMs: 500 } });
  post = await app.publish({ body: 'The tide was late again today.' });
});
afterAll(() => app?.stop());

async function send(host: string, key: string, text: string, more = {}) {
  const url = `https://${host}/${key}`;
  const author = { id: host, name: 'A Reader', url: `https://${host}/` };
  const response = { postId: post.id, source: 'webmention', key: url, type: 'reply', url, author, text } as const;
  await createFeedbackStore(app.pool).upsert({ ...response, ...more });
  const { rows } = await app.pool.query('SELECT id, status, author_name FROM synd.responses WHERE url = $1', [url]);
  return rows[0];
}
const remove = (source: string, key: string) =>
  deleteFeedback(app.pool, 'source = $1 AND key_hash = $2', [source, hashOf(key)]);
const page = () => remoteFile(app.remote, pagePath(post.url));

it('has an edited reply wait again, unless its author is trusted', async () => {
  const first = await send('edits.example', '1', 'Kind words');
  await app.client.decideReply(first.id, 'accept');
  await eventually(() => expect(page()).toContain('Kind words'));
  const renamed = { author: { id: 'edits.example', name: 'Buy pills', url: '' } };
  expect(await send('edits.example', '1', 'Kind words', renamed)).toEqual({ ...first, status: 'accepted' });

  const edited = await send('edits.example', '1', 'Other words');
  expect(edited.status).toBe('waiting');
  await expect(app.client.decideReply(first.id, 'accept')).rejects.toThrow('edited or deleted');
  await eventually(() => expect(page()).not.toMatch(/(Kind|Other) words/));

  await app.client.decideReply(edited.id, 'trust');
  expect((await send('edits.example', '1', 'Third words')).status).toBe('accepted');
  expect(
    (await send('edits.example', '1', 'Third words', { source: 'mastodon', url: 'https://x.example/' })).status,
  ).toBe('accepted');
  expect(await app.client.listReplies()).toMatchObject([{ source: 'mastodon', author: { trusted: false } }]);
  await remove('mastodon', 'https://edits.example/1');
});

it('keeps a rejected reply out, and deletes what a blocked author sent', async () => {
  await app.client.decideReply((await send('spam.example', '1', 'Spam')).id, 'reject');
  await remove('webmention', 'https://spam.example/1');
  expect((await send('spam.example', '1', 'New spam')).status).toBe('rejected');

  const { id } = await send('spam.example', '2', 'Seems fine');
  await app.client.decideReply(id, 'accept');
  await eventually(() => expect(page()).toContain('Seems fine'));
  await app.client.decideReply(id, 'block');
  expect(await send('spam.example', '3', 'More')).toBeUndefined();
  expect((await app.pool.query(`SELECT FROM synd.responses WHERE author_id = 'spam.example'`)).rowCount).toBe(0);
  await eventually(() => expect(page()).not.toContain('Seems fine'));
  await app.client.forgetReplyAuthor('spam.example');
  expect((await send('spam.example', '3', 'More')).status).toBe('waiting');
});

it('pushes what was accepted before a stop, in one commit, and lets no token decide when that is off', async () => {
  await eventually(async () => expect((await app.pool.query('SELECT FROM synd.response_pushes')).rowCount).toBe(0));
  const commits = () => Number(git(app.remote, 'rev-list', '--count', 'HEAD'));
  const before = commits();
  await app.restart({ env: { SYND_TOKENS_APPROVE: 'off' } }, async () => {
    for (const key of ['1', '2', '3'])
      await createFeedbackStore(app.pool).decide((await send('batch.example', key, `Batch ${key}`)).id, 'accept');
  });
  await eventually(() => expect(page().match(/Batch \d/g)).toHaveLength(3));
  expect(commits()).toBe(before + 1);
  const { id } = await send('batch.example', '4', 'Batch 4');
  await expect(app.client.decideReply(id, 'accept')).rejects.toThrow('SYND_TOKENS_APPROVE');
  await app.restart();
  const agent = createClient({ url: app.url, token: await app.auth.tokens.create('agent', 'draft') });
  await expect(agent.decideReply(id, 'accept')).rejects.toThrow('approve scope');
});

it('says why a push failed, and carries the reply with the next', async () => {
  const theme = join(app.home, 'theme');
  const faults = async () => (await createFeedbackStore(app.pool).overview()).faults;
  await mkdir(theme, { recursive: true });
  await writeFile(join(theme, 'replies.ejs'), '<% if ( %>');
  await app.client.decideReply((await send('late.example', '1', 'Held up')).id, 'accept');
  await eventually(async () =>
    expect(await faults()).toEqual([{ source: 'site', error: expect.stringContaining('replies.ejs') }]),
  );
  await rm(theme, { recursive: true });
  await app.client.decideReply((await send('late.example', '2', 'On time')).id, 'accept');
  await eventually(async () => expect(await faults()).toEqual([]));
  expect(page()).toMatch(/Held up[\s\S]*On time/);
});

it('lists, decides and counts on the command line', async () => {
  const synd = (...args: string[]) => runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });
  const { id } = await send('cli.example', '1', 'From\0 a \x1b[2Jterminal');
  await send('cli.example', '2', '', { type: 'like' });
  expect((await synd('replies')).stdout).toContain(
    'From cli.example (A Reader)\nhttps://cli.example/1\n  From a [2Jterminal',
  );
  expect((await synd('replies', 'trust', id.slice(0, 8))).stdout).toContain('Trusted cli.example');
  expect((await synd('replies', 'authors')).stdout).toMatch(/trusted +webmention +cli.example/);
  expect((await synd('show', post.id)).stdout).toMatch(/webmention +1 like, \d+ replies \(\d+ waiting/);
  expect(await synd('replies', 'accept', 'zz')).toMatchObject({ code: 1, stderr: expect.stringContaining('No reply') });
});

it('moderates in a browser, and shows the reply as text with no outside request', async () => {
  const text = `I saw that too.\n<img src="https://other.example/x.png"> ${'long'.repeat(30)}`;
  await send('web.example', '1', text, {
    author: { id: 'web.example', name: '<b>Ada</b>', url: 'javascript:alert(1)' },
  });
  const browser = await launchBrowser();
  try {
    const tab = await newPage(browser, { viewport: { width: 390, height: 844 } });
    await enrol(tab, app);
    // A round would clear the fault, since Bluesky is not connected here.
    await eventually(async () => expect((await app.pool.query('SELECT FROM synd.response_pushes')).rowCount).toBe(0));
    await app.pool.query(
      `INSERT INTO synd.engagement (post_id, platform, tried_at, next_at, error) VALUES ($1, 'bluesky', now(), now(), 'It is down.')`,
      [post.id],
    );
    await tab.reload();
    expect(await tab.locator('main').innerText()).toMatch(/Could not collect replies from Bluesky[\s\S]*\d+ replies$/m);
    expect(await flawsOn(tab)).toEqual([]);
    await tab.getByRole('link', { name: /wait for you/ }).click();
    await tab.waitForURL(/replies/);
    expect(await flawsOn(tab)).toEqual([]);
    await tab.setViewportSize({ width: 320, height: 640 });
    expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(320);
    await tab.getByRole('listitem').filter({ hasText: '<b>Ada</b>' }).getByRole('button', { name: 'Accept' }).click();
    await tab.waitForURL(/list=waiting/);
    await tab.getByRole('listitem').filter({ hasText: 'Batch 4' }).getByRole('link', { name: 'Block' }).click();
    await tab.getByRole('button', { name: 'Block' }).click();
    await tab.getByRole('button', { name: 'Unblock batch.example' }).waitFor();

    await eventually(async () => expect(await (await fetch(post.url)).text()).toContain('I saw that too'));
    const hosts = new Set();
    tab.on('request', (request) => hosts.add(new URL(request.url()).host));
    await tab.goto(post.url);
    expect(await flawsOn(tab)).toEqual([]);
    expect([...hosts]).toEqual([new URL(post.url).host]);
    const { comment, author } = mf2(await tab.content(), { baseUrl: post.url }).items[0].properties;
    expect(author).toHaveLength(1);
    expect(comment.at(-1)).toMatchObject({
      type: ['h-cite'],
      properties: { content: [text], url: ['https://web.example/1'], author: [{ value: '<b>Ada</b>' }] },
    });
  } finally {
    await browser.close();
  }
});
