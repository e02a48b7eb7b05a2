import { describe, expect, it } from 'vitest';
import { eventually } from '../support/eventually.js';
import { pushFromElsewhere, rejectPushes, remoteFile, remoteFiles } from '../support/git.js';
import { SEND } from '../support/networks.js';
import { eventTypes, pagePath, usePipeline } from '../support/pipeline.js';

// GoToSocial ignores idempotency keys, so only synd's own care prevents a duplicate.
const stack = usePipeline({ timings: { unknownOutcomeMs: 2000 } }, { dialect: 'gotosocial' });
const UNAVAILABLE = { type: 'answer', status: 503, body: { error: 'Unavailable' } } as const;

async function approved(body: string) {
  const { id } = await stack.app.client.createPost({ body });
  await stack.app.client.approve(id);
  return id;
}

const stepOf = async (id: string, name: string) =>
  (await stack.app.client.getPost(id)).steps.find(({ step }) => step === name);
const until = (id: string, step: string, status: string) =>
  eventually(async () => expect((await stepOf(id, step)).status).toBe(status));

async function expectOneRecordedCopyEach(id: string, words: string) {
  const { copies } = await stack.app.settled(id);
  const held = await stack.networks.holding(words);
  expect([held.bluesky.length, held.mastodon.length]).toEqual([1, 1]);
  expect(copies[0].url.split('/').at(-1)).toBe(held.bluesky[0].uri.split('/').at(-1));
  expect(copies[1].url).toContain(held.mastodon[0].id);
  expect((await eventTypes(stack.app, id)).filter((type) => type === 'post.syndicated')).toHaveLength(2);
}

it.each([
  ['a lost reply', { type: 'drop-reply' }],
  ['a lost request', { type: 'drop-request' }],
  ['a 503', UNAVAILABLE],
])('makes one copy on each network after %s', async (words, fault) => {
  for (const name of ['bluesky', 'mastodon']) stack.networks.proxies[name].inject({ ...SEND[name], ...fault });
  const id = await approved(words);
  await expectOneRecordedCopyEach(id, words);
  expect(await eventTypes(stack.app, id)).toContain('post.delayed');
});

it('lets one network go ahead while the other is down', async () => {
  stack.networks.proxies.bluesky.inject({ ...UNAVAILABLE, times: Infinity });
  const id = await approved('one is down');
  await until(id, 'mastodon', 'done');
  await until(id, 'bluesky', 'retrying');
  stack.networks.proxies.bluesky.clear();
  await expectOneRecordedCopyEach(id, 'one is down');
});

it("waits for the server's rate-limit time, unless the owner says to try now", async () => {
  stack.networks.mastodon.rateLimitNext(3_600_000);
  const id = await approved('limited');
  await eventually(async () => {
    const { raw } = await stack.temporal.workflow.getHandle(`post-${id}`).describe();
    const pending = raw.pendingActivities.find(({ activityType }) => activityType.name === 'copyToMastodon');
    expect(Number(pending.nextAttemptScheduleTime.seconds) * 1000 - Date.now()).toBeGreaterThan(3_000_000);
  });
  await stack.app.client.syndicate(id);
  await expectOneRecordedCopyEach(id, 'limited');
});

it('stops at a bad login with the reason, tells the owner, and goes on when asked', async () => {
  stack.networks.mastodon.revokeToken();
  const post = await stack.app.publish({ body: 'bad login' });
  stack.networks.mastodon.restoreToken();
  expect(post.copies).toMatchObject([{ status: 'sent' }, { status: 'failed', error: expect.stringMatching(/token/i) }]);
  await eventually(() => expect(stack.app.output.join('\n')).toContain(post.copies[1].error));
  await stack.app.client.syndicate(post.id, { platform: 'mastodon' });
  await expectOneRecordedCopyEach(post.id, 'bad login');
});

it('leaves no copy when a deletion follows a send of unknown outcome', async () => {
  const id = (await stack.app.client.createPost({ body: 'raced' })).id;
  const arrived = ['bluesky', 'mastodon'].map(
    (name) =>
      new Promise((resolve) =>
        stack.networks.proxies[name].inject({
          ...SEND[name],
          type: 'hold-reply',
          hook: () => resolve(null) ?? deleted,
        }),
      ),
  );
  const deleted = Promise.all(arrived).then(async () => {
    await stack.app.client.deletePost(id);
    throw new Error('the reply is lost');
  });
  await stack.app.client.approve(id);
  await expect(deleted).rejects.toThrow('the reply is lost');
  await stack.app.settled(id);
  expect(await stack.networks.counts('raced')).toEqual({ bluesky: 0, mastodon: 0 });
});

describe('the site', () => {
  it('is not published until a rejected push has gone through', async () => {
    const { remote, client } = stack.app;
    await stack.app.publish({ body: 'earlier' });
    pushFromElsewhere(remote, { CNAME: 'example.com\n' });
    const accept = rejectPushes(remote);
    const id = await approved('rejected at first');
    await eventually(async () => expect((await stepOf(id, 'site')).error).toContain('pushes are paused'));
    expect((await client.getPost(id)).status).toBe('approved');
    expect(await stack.networks.counts('rejected at first')).toEqual({ bluesky: 0, mastodon: 0 });
    accept();
    await expectOneRecordedCopyEach(id, 'rejected at first');
    expect(remoteFile(remote, pagePath((await client.getPost(id)).url))).toContain('rejected at first');
    expect(remoteFiles(remote)).toContain('CNAME');
  });

  it('holds the copies until the page answers, tells the owner once, and can be told not to wait', async () => {
    const { app, networks } = stack;
    await app.restart({ env: { SYND_BASE_URL: `${networks.mastodon.url}/nowhere` }, timings: { overdueMs: 0 } });
    const id = await approved('slow host');
    await until(id, 'page', 'retrying');
    await eventually(() =>
      expect(networks.mastodon.requests.filter(({ path }) => path.includes('/nowhere/')).length).toBeGreaterThan(2),
    );
    await eventually(() => expect(app.output.filter((text) => text.includes('does not show it yet'))).toHaveLength(1));
    expect(await networks.counts('slow host')).toEqual({ bluesky: 0, mastodon: 0 });
    await app.restart({ env: { SYND_BASE_URL: `${networks.mastodon.url}/nowhere`, SYND_WAIT_FOR_PAGE: 'off' } });
    await expectOneRecordedCopyEach(id, 'slow host');
    await app.restart({ env: { SYND_BASE_URL: app.siteUrl } });
  });
});

it('gives up on a passing fault when its time is over', async () => {
  await stack.app.restart({ timings: { retryForMs: 1 } });
  stack.networks.proxies.bluesky.inject({ ...UNAVAILABLE, times: Infinity });
  const { copies } = await stack.app.publish({ body: 'down all day' });
  expect(copies).toMatchObject([
    { status: 'failed', error: expect.stringContaining('Still failing') },
    { status: 'sent' },
  ]);
  await stack.app.restart();
});
