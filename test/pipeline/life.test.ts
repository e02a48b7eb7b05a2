import { describe, expect, it } from 'vitest';
import { eventually } from '../support/eventually.js';
import { git, remoteFile } from '../support/git.js';
import { imageInput } from '../support/images.js';
import { SEND } from '../support/networks.js';
import { pagePath, usePipeline } from '../support/pipeline.js';

const stack = usePipeline({ timings: { unknownOutcomeMs: 2000 } });
const NONE = { bluesky: 0, mastodon: 0 };
const ONE_EACH = { bluesky: 1, mastodon: 1 };
const sentences = (word: string, count: number) =>
  Array.from({ length: count }, (_, n) => `Sentence ${n} of the ${word} has a few more words in it.`).join(' ');

async function edit(id: string, changes: object) {
  await stack.app.client.revisePost(id, changes);
  await stack.app.client.approve(id);
  return stack.app.settled(id);
}

describe('the time', () => {
  it('keeps a post out of every build, across a restart, until it is moved to a time that comes', async () => {
    const { app, networks } = stack;
    const { id, at } = await app.client.createPost({ body: 'embargoed', at: 'in 2 hours' });
    expect(await app.client.approve(id)).toMatchObject({ status: 'approved', dueAt: at, settled: false });
    await app.publish({ body: 'meanwhile' });
    await app.restart();
    await app.client.rebuildSite();
    expect(git(app.remote, 'log', '-p')).not.toContain('embargoed');
    expect(await networks.counts('embargoed')).toEqual(NONE);

    const { dueAt } = await app.client.reschedule(id, { at: 'in 5 seconds' });
    const post = await app.settled(id);
    const due = (await app.client.getHistory(id)).find(({ type }) => type === 'post.came_due');
    expect([post.status, post.publishedAt, due.at >= dueAt]).toEqual(['published', dueAt, true]);
    expect(await networks.counts('embargoed')).toEqual(ONE_EACH);
    await expect(app.client.withdraw(id)).rejects.toThrow('no longer waiting');
  });

  it('can be withdrawn, and then needs a new approval', async () => {
    const { client } = stack.app;
    const { id } = await client.createPost({ body: 'second thoughts' });
    const { dueAt } = await client.approve(id, { at: 'tomorrow 9am' });
    expect(await client.withdraw(id)).toMatchObject({ status: 'draft', at: dueAt, dueAt: null, copies: [] });
    await expect(client.approve(id, { revision: 1 })).rejects.toMatchObject({ code: 'stale_revision' });
    await client.approve(id, { at: 'now' });
    await stack.app.settled(id);
    expect(await stack.networks.counts('second thoughts')).toEqual(ONE_EACH);
  });

  it('stays where it was moved when an edit is approved', async () => {
    const { client } = stack.app;
    const { id } = await client.createPost({ body: 'moved', at: 'in 2 hours' });
    await client.approve(id);
    const { dueAt } = await client.reschedule(id, { at: 'in 5 hours' });
    await client.revisePost(id, { body: 'moved, and edited' });
    expect((await client.approve(id)).dueAt).toBe(dueAt);
  });
});

describe("the author's choices", () => {
  it('send a post to the chosen networks only, and an edit can change them', async () => {
    const { id, copies } = await stack.app.publish({ body: 'site only', to: [] });
    expect(copies).toEqual([]);
    await edit(id, { to: ['bluesky'] });
    expect(await stack.networks.counts('site only')).toEqual({ bluesky: 1, mastodon: 0 });
    await edit(id, { to: ['mastodon'] });
    expect(await stack.networks.counts('site only')).toEqual({ bluesky: 0, mastodon: 1 });
  });

  it('are sent as the preview showed them', async () => {
    const choices = {
      wording: { bluesky: 'Own **words** here' },
      contentWarning: 'food',
      language: 'de',
      visibility: 'unlisted',
    };
    const { id } = await stack.app.client.createPost({ body: 'Plain words here', ...choices });
    const [bluesky, mastodon] = await stack.app.client.preview(id);
    await stack.app.client.approve(id);
    await stack.app.settled(id);
    const held = await stack.networks.holding('words here');
    expect(held.bluesky).toMatchObject([{ value: { text: bluesky.parts[0].text, langs: ['de'] } }]);
    expect(bluesky.parts[0].text).toContain('Own words here');
    expect(held.mastodon).toMatchObject([{ text: mastodon.parts[0].text, visibility: 'unlisted', language: 'de' }]);
  });

  it.each([
    [{ wording: { bluesky: 'x '.repeat(200) } }, 'over its limit of 300'],
    [{ to: ['threads'] }, 'synd connect threads'],
    [{ to: ['myspace'] }, 'not a network'],
    [{ wording: { myspace: 'hi' } }, 'not a network'],
    [{ language: 'klingonese' }, 'language tag'],
    [{ at: 'yesterday 9am' }, 'has passed'],
    [{ body: '![a cat](cat.jpg)' }, 'cat.jpg'],
  ])('are refused when written: %j', async (choices, cause) => {
    await expect(stack.app.client.createPost({ body: 'hello', ...choices })).rejects.toThrow(cause);
  });

  it('resume a thread where it stopped', async () => {
    const { app, networks } = stack;
    for (const name of ['bluesky', 'mastodon']) {
      networks.proxies[name].inject({ ...SEND[name], type: 'hold-reply', hook() {} });
      networks.proxies[name].inject({ ...SEND[name], type: 'drop-reply' });
    }
    const { id } = await app.publish({ body: sentences('yarn', 24), thread: true });
    const [bluesky, mastodon] = await app.client.preview(id);
    const held = await networks.holding('of the yarn');
    expect(held.bluesky.map(({ value }) => value.text)).toEqual(bluesky.parts.map(({ text }) => text));
    expect(held.mastodon.map(({ text }) => text)).toEqual(mastodon.parts.map(({ text }) => text));
    expect(held.bluesky[2].value.reply).toMatchObject({
      root: { uri: held.bluesky[0].uri },
      parent: { uri: held.bluesky[1].uri },
    });
    await app.client.deletePost(id);
    await app.settled(id);
    expect(await networks.counts('of the yarn')).toEqual(NONE);
  });
});

describe('afterwards', () => {
  it('case 20: an edit reaches the site and Mastodon with its media, and Bluesky only by replacement', async () => {
    const { app, networks } = stack;
    const { id } = await app.publish({ body: 'teh heron', images: [await imageInput('A heron')] });
    const [before] = (await networks.holding('teh heron')).mastodon;
    const uploads = networks.mastodon.uploads().length;
    const post = await edit(id, { body: 'the heron' });
    expect(remoteFile(app.remote, pagePath(post.url))).toContain('the heron');
    expect((await networks.holding('the heron')).mastodon).toMatchObject([{ id: before.id }]);
    expect(networks.mastodon.uploads()).toHaveLength(uploads);
    expect(await networks.counts('teh heron')).toEqual({ bluesky: 1, mastodon: 0 });
    expect(post.copies.map(({ outdated }) => outdated)).toEqual([true, false]);
    expect(post.steps.find(({ step }) => step === 'bluesky').nextStep).toContain('--replace');

    await app.client.syndicate(id, { replace: true });
    const replaced = await app.settled(id);
    expect([await networks.counts('teh heron'), await networks.counts('the heron')]).toEqual([NONE, ONE_EACH]);
    expect(remoteFile(app.remote, pagePath(post.url))).toContain(replaced.copies[0].url);
  });

  it("an edit grows and shrinks Mastodon's thread", async () => {
    const { id } = await stack.app.publish({ body: sentences('saga', 12), thread: true, to: ['mastodon'] });
    for (const count of [30, 3, 30]) {
      await edit(id, { body: sentences('saga', count) });
      const [{ parts }] = await stack.app.client.preview(id);
      expect((await stack.networks.holding('of the saga')).mastodon.map(({ text }) => text)).toEqual(
        parts.map(({ text }) => text),
      );
    }
  });

  it.each([
    ['its tail', (text) => text.replace('SECRET', 'public'), false],
    ['its first part too', (text) => `New start. ${text.replace('SECRET', 'public')}`, true],
  ])('a half-sent thread never sends text that an edit of %s took out', async (words, change, outdated) => {
    const { app, networks } = stack;
    for (const name of ['bluesky', 'mastodon']) {
      networks.proxies[name].inject({ ...SEND[name], type: 'hold-reply', hook() {} });
      networks.proxies[name].inject({
        ...SEND[name],
        type: 'answer',
        status: 503,
        body: { error: 'No' },
        times: Infinity,
      });
    }
    const body = `${sentences(words, 14)} The SECRET end of ${words}.`;
    const { id } = await app.client.createPost({ body, thread: true });
    await app.client.approve(id);
    await eventually(async () => expect((await app.client.getPost(id)).copies.every(({ error }) => error)).toBe(true));
    await app.client.revisePost(id, { body: change(body) });
    await app.client.approve(id);
    await eventually(async () =>
      expect(remoteFile(app.remote, pagePath((await app.client.getPost(id)).url))).toContain('public end'),
    );
    for (const proxy of Object.values(networks.proxies)) proxy.clear();

    expect((await app.settled(id)).copies.map((copy) => copy.outdated)).toEqual([outdated, false]);
    expect(await networks.counts('SECRET')).toEqual(NONE);
    expect(await networks.counts(`public end of ${words}`)).toEqual({ bluesky: outdated ? 0 : 1, mastodon: 1 });
  });

  it('a deleted post comes back as a draft, and goes out again at its old address', async () => {
    const { app, networks } = stack;
    const { id, url } = await app.publish({ body: 'phoenix' });
    await app.client.deletePost(id);
    expect(await app.client.restore(id)).toMatchObject({ status: 'draft', url: null });
    await eventually(async () => expect(await networks.counts('phoenix')).toEqual(NONE));
    await app.client.approve(id);
    expect(await app.settled(id)).toMatchObject({ status: 'published', url });
    expect(await networks.counts('phoenix')).toEqual(ONE_EACH);
  });
});
