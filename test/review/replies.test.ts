import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readMedia } from '../../src/media/store.js';
import { openContext } from '../../src/runtime/context.js';
import { Closers } from '../../src/runtime/process/closers.js';
import { type App, startApp } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { imageInput } from '../support/images.js';
import { startMastodon } from '../support/mastodon/index.js';
import { type FakeSignal, startSignal } from '../support/signal.js';
import { direct, OWNER, quoting, reaction, STRANGER, synced } from '../support/signal-envelopes.js';

let app: App;
let signal: FakeSignal;

function serve(options) {
  beforeAll(async () => {
    signal = await startSignal(options);
    app = await startApp({ env: { ...signal.env, SYND_SIGNAL_APPROVE: 'on' }, timings: { signalPollMs: 50 } });
  });
  afterAll(async () => {
    await app.stop();
    signal.stop();
  });
}

const told = (id, pattern) =>
  eventually(() => {
    const found = signal.about(id).find(({ message }) => pattern.test(message));
    if (!found) throw new Error(`Not told ${pattern}: ${JSON.stringify([signal.about(id), app.output])}`);
    return found;
  });
async function draft(input) {
  const { id } = await app.client.createPost(input);
  return { id, review: await told(id, /^New draft/) };
}
const statusOf = async (id) => (await app.context.posts.get(id)).status;
const listening = () => eventually(() => expect(signal.listeners()).toBe(1));

describe('polling, with an account for synd', () => {
  serve({ mode: 'normal' });

  it('shows all of a draft, and approves it once on a thumb', async () => {
    const images = [await imageInput('A red square'), await imageInput('A blue one', 40, 40, 'blue')];
    const { id, review } = await draft({
      kind: 'long',
      title: 'Hues',
      abstract: 'Two',
      body: 'Look',
      tags: ['art'],
      images,
    });
    for (const part of ['│ Hues', '│ Two', '│ Look', '│ art', '│ A red square', '│ A blue one', '/posts/hues/'])
      expect(review.message).toContain(part);
    const { content } = await app.context.posts.get(id);
    expect(review.attachments).toEqual(await Promise.all(content.images.map(({ hash }) => readMedia(app.pool, hash))));

    const thumb = direct(OWNER, reaction(review));
    signal.deliver(thumb);
    signal.deliver(thumb);
    await told(id, /^Approved revision 1/);
    await told(id, /^Published/);
    expect(signal.about(id)).toHaveLength(3);
    const approval = (await app.client.getHistory(id)).find(({ type }) => type === 'post.approved');
    expect(approval.by).toEqual({ type: 'owner', name: 'Signal' });
  });

  it("ignores strangers and synd's own messages, and knows an owner whose number is hidden", async () => {
    const { id, review } = await draft({ body: 'Whose thumb' });
    signal.deliver(direct(STRANGER, reaction(review)));
    signal.deliver(direct({ ...STRANGER, number: null }, reaction(review)));
    signal.deliver({ envelope: { ...direct(OWNER, reaction(review)).envelope, timestamp: review.timestamp } });
    signal.deliver(direct({ ...OWNER, number: null }, quoting(review, 'Reject')));
    await told(id, /^Rejected revision 1/);
    expect(await app.context.posts.get(id)).toMatchObject({ status: 'deleted', approved: null });
  });

  it('answers a reply to an older revision with the link', async () => {
    const { id, review } = await draft({ body: 'Harmless' });
    await app.client.revisePost(id, { body: 'Changed since' });
    signal.deliver(direct(OWNER, quoting(review, 'approve')));
    await told(id, /^Not approved: that message showed revision 1.*\n.*\?token=/);
    expect(await statusOf(id)).toBe('draft');
  });

  it.each([
    ['too long', async () => ({ kind: 'long', title: 'Long', body: 'word '.repeat(600) })],
    ['refused for its image', async () => ({ kind: 'image', body: 'Red', images: [await imageInput('Red')] })],
  ])('answers with the link when the draft was %s', async (_, input) => {
    signal.state.fault = (body) => body.base64_attachments && [400, { error: 'Invalid attachment' }];
    const { id, review } = await draft(await input());
    signal.state.fault = undefined;
    expect(review.message).toContain('a reply cannot approve it');
    signal.deliver(direct(OWNER, reaction(review)));
    await told(id, /^Not approved: that message did not show all.*\n.*\?token=/);
    expect(await statusOf(id)).toBe('draft');
  });

  it('holds a consumed reply while Postgres refuses it, and answers it after a restart', async () => {
    const { id, review } = await draft({ body: 'Through thick and thin' });
    signal.state.fault = () => [400, { error: 'Connection reset' }];
    await app.pool.query('ALTER TABLE synd.signal_replies ADD CONSTRAINT refuse CHECK (false) NOT VALID');
    signal.deliver(direct(OWNER, reaction(review)));
    await eventually(() => expect(app.output.join()).toContain('violates check constraint'));
    expect(signal.queue).toEqual([]);
    await app.pool.query('ALTER TABLE synd.signal_replies DROP CONSTRAINT refuse');
    await eventually(async () => expect(await statusOf(id)).toBe('published'));

    await app.restart({}, async () => {
      signal.state.fault = undefined;
    });
    await told(id, /^Approved revision 1/);
  });

  it('does not approve for a network that the message did not name', async () => {
    const { id, review } = await draft({ body: 'For the site alone' });
    const mastodon = await startMastodon();
    try {
      await app.restart({ env: { SYND_MASTODON_INSTANCE: mastodon.url, SYND_MASTODON_TOKEN: mastodon.token } });
      signal.deliver(direct(OWNER, reaction(review)));
      await told(id, /^Not approved: .* would now go somewhere/);
      expect((await draft({ body: 'For both' })).review.message).toMatch(/Goes to: .*, Mastodon/);
    } finally {
      await app.restart({}, async () => mastodon.stop());
    }
  });
});

describe('over a WebSocket, as notes to self', () => {
  serve({ mode: 'json-rpc', account: OWNER.number, listReply: true });

  it('reconnects, approves a draft, and rejects its edit', async () => {
    await listening();
    signal.hangUp();
    const { id, review } = await draft({ body: 'Note to self' });
    await listening();
    signal.deliver({ error: 'a frame with no envelope' });
    signal.deliver(synced(STRANGER, quoting(review, 'reject')));
    signal.deliver(synced(OWNER, reaction(review, { emoji: '👍🏽' })));
    await told(id, /^Published/);

    await app.client.revisePost(id, { body: 'An edit' });
    signal.deliver(synced(OWNER, quoting(await told(id, /^New draft for review \(an edit/), 'reject')));
    await told(id, /^Rejected revision 2/);
    expect(await app.client.getPost(id)).toMatchObject({ status: 'published', body: 'Note to self' });
  });

  it('keeps listening when its lock is cut', async () => {
    const { id, review } = await draft({ body: 'Lock lost' });
    await listening();
    const cut = await app.pool.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
      WHERE application_name = 'synd-signal' AND datname = current_database()`);
    expect(cut.rowCount).toBe(1);
    signal.deliver(synced(OWNER, reaction(review)));
    await told(id, /^Approved/);
  });

  it('has one listener among several processes, and another takes over', async () => {
    await listening();
    const closers = new Closers();
    await openContext({ ...app.context, pool: app.pool }, closers);
    try {
      const { id, review } = await draft({ body: 'Two processes' });
      expect(signal.listeners()).toBe(1);
      await app.restart({ env: { SYND_SIGNAL_APPROVE: 'off' } });
      await listening();
      signal.deliver(synced(OWNER, reaction(review)));
      await told(id, /^Approved/);
    } finally {
      await closers.close();
      await app.restart();
    }
  });
});
