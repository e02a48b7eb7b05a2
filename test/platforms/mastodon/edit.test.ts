import { describe, expect, it } from 'vitest';
import { mastodon } from '../../../src/platforms/mastodon/index.js';
import { DIALECTS } from '../../support/mastodon/index.js';
import { connectMastodon, failureOf } from '../../support/mastodon/setup.js';

describe.each(DIALECTS)('on %s', (dialect) => {
  it('sends the warning, language and visibility, and keeps them through an edit', async () => {
    const { server, send, partOf, account, signal } = await connectMastodon({ dialect });
    const choices = { contentWarning: 'food', language: 'de', visibility: 'private' };
    const held = { spoilerText: 'food', sensitive: true, language: 'de', visibility: 'private' };
    const remote = await send(partOf('eins', choices));
    expect(server.statuses()).toMatchObject([held]);
    await account().edit(remote, partOf('eins', choices), partOf('zwei', choices), signal);
    expect(server.statuses()).toMatchObject([{ ...held, text: 'zwei' }]);
    await account().edit(remote, partOf('zwei', choices), partOf('zwei', { visibility: 'private' }), signal);
    expect(server.statuses()).toMatchObject([{ spoilerText: '', sensitive: false }]);
  });

  it('does without a language that the server does not know', async () => {
    const { server, send, partOf, account, signal } = await connectMastodon({ dialect });
    const [before, after] = ['aloha', 'mahalo'].map((text) => partOf(text, { language: 'haw-US' }));
    await account().edit(await send(before), before, after, signal);
    expect(server.statuses()).toMatchObject([{ text: 'mahalo', language: null }]);
  });

  it('case 20: keeps media, changes alt text and uploads only new images, also after a lost reply', async () => {
    const { server, send, partOf, account, signal, addImage } = await connectMastodon({ dialect });
    const [a, b, c] = [await addImage({ alt: 'a' }), await addImage({ alt: 'b' }), await addImage({ alt: 'c' })];
    const before = partOf('teh', { images: [a, b] });
    const after = partOf('the', { images: [c, { ...a, alt: 'A' }] });
    const remote = await send(before);
    const [keptId] = server.uploads().map(({ id }) => id);
    server.failNext('lost-reply', { route: 'PUT /api/v1/statuses' });
    expect((await failureOf(account().edit(remote, before, after, signal))).permanent).toBe(false);
    await account().edit(remote, before, after, signal);
    expect(server.statuses()).toMatchObject([
      { text: 'the', media: [{ description: 'c' }, { id: keptId, description: 'A' }] },
    ]);
    expect(server.uploads()).toHaveLength(3);
  });

  it('stops with a next step when the status was deleted by hand', async () => {
    const { server, send, partOf, account, signal } = await connectMastodon({ dialect });
    const remote = await send('one');
    server.deleteByHand(remote.id);
    const error = await failureOf(account().edit(remote, partOf('one'), partOf('two'), signal));
    expect(error).toMatchObject({ permanent: true, nextStep: expect.stringContaining('--replace') });
  });

  it('posts a reply again after its thread shrank', async () => {
    const { send, account, signal, newDelivery, texts } = await connectMastodon({ dialect });
    const { key } = newDelivery();
    const earlier = [await send('first', newDelivery({ key }))];
    await account().remove(await send('second', newDelivery({ key, earlier })), signal);
    await send('second', newDelivery({ key, earlier }));
    expect(texts()).toEqual(['first', 'second']);
  });
});

it('cannot edit the visibility', async () => {
  const { partOf } = await connectMastodon();
  expect(mastodon.canEdit(partOf('a'), partOf('b', { contentWarning: 'w' }))).toBe(true);
  expect(mastodon.canEdit(partOf('a'), partOf('a', { visibility: 'unlisted' }))).toBe(false);
});

it('deletes the images with the status', async () => {
  const { server, send, partOf, account, signal, addImage } = await connectMastodon();
  await account().remove(await send(partOf('a', { images: [await addImage()] })), signal);
  expect(server.uploads()).toEqual([]);
});

it('case 3: adopts the status when its key gets a 500, and when the key has lapsed', async () => {
  const { server, send, newDelivery, letWaitPass, texts } = await connectMastodon({ dialect: 'mastodon-4.6' });
  const delivery = newDelivery();
  server.failNext('lost-reply');
  await failureOf(send('hello', delivery));
  const headers = { authorization: `Bearer ${server.token}`, 'idempotency-key': server.creates()[0].idempotencyKey };
  expect((await fetch(`${server.url}/api/v1/statuses`, { method: 'POST', headers })).status).toBe(500);
  server.advanceClock(3_700_000);
  letWaitPass();
  expect(await send('hello', delivery)).toEqual({ id: server.statuses()[0].id, url: server.statuses()[0].url });
  expect(texts()).toEqual(['hello']);
});

it.each([
  [502, { permanent: false }],
  [403, { permanent: false, badLogin: false }],
  [413, { permanent: true, nextStep: expect.stringContaining('size limit') }],
  [429, { retryAfterMs: 7000 }],
])('names the status of a %d error page', async (status, expected) => {
  const { server, send } = await connectMastodon();
  server.failNext({ effect: 'never', reply: { status, body: '<h1>No</h1>', headers: { 'retry-after': '7' } } });
  expect(await failureOf(send('hello'))).toMatchObject({
    ...expected,
    message: expect.stringContaining(`answered ${status}`),
  });
});
