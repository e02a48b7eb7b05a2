import { describe, expect, it, vi } from 'vitest';
import { DIALECTS } from '../../support/mastodon/index.js';
import { connectMastodon, failureOf } from '../../support/mastodon/setup.js';

const STORED = ['lost-reply', 'store-then-502-page', 'store-then-200-page', 'store-then-503'] as const;
const RICH = `Hi @Ann@Example.com & "you" <3 it's #Tea\nhttps://www.example.com/${'long/'.repeat(9)}?a=1&b=2\n\n\`&amp;\` 🌱`;

describe.each(DIALECTS)('repeating a send on %s', (dialect) => {
  it.each(STORED)('adopts the status after %s', async (fault) => {
    const { server, send, newDelivery } = await connectMastodon({ dialect });
    const delivery = newDelivery();
    server.failNext(fault);
    expect((await failureOf(send(RICH, delivery))).permanent).toBe(false);
    const remote = await send(RICH, delivery);
    expect(server.statuses()).toMatchObject([remote]);
    expect(server.creates()).toHaveLength(1);
  });

  it.each([-86_400_000, 86_400_000])('finds it pages back, with a lapsed key and a clock %d ms off', async (skew) => {
    const { server, send, newDelivery, letWaitPass } = await connectMastodon({ dialect, clockSkewMs: skew });
    const delivery = newDelivery();
    server.postByHand('hello');
    server.failNext('lost-reply');
    await failureOf(send('hello', delivery));
    for (let i = 0; i < 90; i++) server.postByHand(`other ${i}`);
    server.advanceClock(7 * 3_600_000);
    letWaitPass();
    expect((await send('hello', delivery)).id).toBe(server.statuses()[1].id);
    expect(server.statuses()).toHaveLength(92);
  });

  it('waits for a request that takes effect late', async () => {
    const { server, send, newDelivery } = await connectMastodon({ dialect });
    const delivery = newDelivery();
    server.failNext('late-effect');
    await failureOf(send('hello', delivery));
    expect((await failureOf(send('hello', delivery))).retryAfterMs).toBe(3000);
    await server.finishLateRequests();
    expect([await send('hello', delivery)]).toEqual(server.statuses().map(({ id, url }) => ({ id, url })));
    expect(server.creates()).toHaveLength(1);
  });

  it.each(['lost-request', '502-page'] as const)('posts again after %s, once the wait is over', async (fault) => {
    const { server, send, newDelivery, letWaitPass, texts } = await connectMastodon({ dialect });
    const delivery = newDelivery();
    const older = server.postByHand('hello');
    server.failNext(fault);
    await failureOf(send('hello', delivery));
    await failureOf(send('hello', delivery));
    expect(server.creates()).toHaveLength(1);
    letWaitPass();
    expect((await send('hello', delivery)).id).not.toBe(older.id);
    expect(texts()).toEqual(['hello', 'hello']);
  });

  it('retries at once after 503s and a 429, with the same upload where the token may check it', async () => {
    const { server, send, newDelivery, partOf, addImage } = await connectMastodon({ dialect, clockSkewMs: 9e6 });
    const [delivery, part] = [newDelivery(), partOf('hello', { images: [await addImage()] })];
    server.failNext('503', { times: 2 });
    server.rateLimitNext(120_000);
    expect((await failureOf(send(part, delivery))).message).toContain('503');
    expect((await failureOf(send(part, delivery))).message).toContain('503');
    const limited = await failureOf(send(part, delivery));
    expect(limited.permanent).toBe(false);
    expect(limited.retryAfterMs).toBeGreaterThan(60_000);
    expect(limited.retryAfterMs).toBeLessThanOrEqual(121_000);
    await send(part, delivery);
    expect(server.statuses()).toHaveLength(1);
    expect(server.uploads()).toHaveLength(dialect === 'akkoma' ? 4 : 1);
  });

  it('keeps the warning of a photo with no words, through a lost reply and an edit', async () => {
    const { server, send, newDelivery, partOf, addImage, letWaitPass, account, signal } = await connectMastodon({
      dialect,
    });
    const [delivery, images] = [newDelivery(), [await addImage()]];
    const part = partOf('', { images, contentWarning: 'spider' });
    server.failNext('lost-reply');
    await failureOf(send(part, delivery));
    letWaitPass();
    const remote = await send(part, delivery);
    expect(server.statuses()).toMatchObject([{ text: part.text, spoilerText: 'spider' }]);
    // Release 0.1.0 stored such parts with no text.
    await account().edit(remote, part, { ...part, text: '', contentWarning: 'web' }, signal);
    expect(server.statuses()).toMatchObject([{ text: '…', spoilerText: 'web' }]);
  });

  it('knows its status by an upload, whatever became of the words', async () => {
    const { server, send, newDelivery, partOf, addImage, letWaitPass } = await connectMastodon({ dialect });
    const images = [await addImage(), await addImage()];
    const [delivery, part] = [newDelivery(), { ...partOf('', { images, contentWarning: 'spider' }), text: '' }];
    server.failNext('lost-reply');
    await failureOf(send(part, delivery));
    const [status] = server.statuses();
    Object.assign(status, { text: 'spider', spoilerText: '', media: status.media.slice(1) });
    server.advanceClock(7 * 3_600_000);
    letWaitPass();
    expect(server.statuses()).toMatchObject([await send(part, delivery)]);
    expect(server.creates()).toHaveLength(1);
  });

  it('retries at once after a refused connection', async () => {
    const { server, send, newDelivery, texts } = await connectMastodon({ dialect });
    const delivery = newDelivery();
    const begin = (attempt) => delivery.begin(attempt).then(server.stop);
    expect((await failureOf(send('hello', { ...delivery, begin }))).message).toContain('ECONNREFUSED');
    await server.restart();
    await send('hello', delivery);
    expect(texts()).toEqual(['hello']);
  });

  it('adopts an image post after being cancelled in mid-request', async () => {
    const { server, send, newDelivery, partOf, addImage } = await connectMastodon({ dialect });
    const [delivery, part] = [newDelivery(), partOf('', { kind: 'image', images: [await addImage()] })];
    const controller = new AbortController();
    server.failNext('store-then-hang');
    const failure = failureOf(send(part, { ...delivery, signal: controller.signal }));
    await vi.waitFor(() => expect(server.statuses()).toHaveLength(1), 20_000);
    controller.abort();
    await failure;
    expect(server.statuses()).toMatchObject([await send(part, delivery)]);
    expect(server.uploads()).toHaveLength(1);
  });

  const fates = ['lost-reply', 'lost-request', 'late-effect', 'unrecorded'] as const;
  const pairs = fates.flatMap((a) => fates.flatMap((b) => [0, 1].map((first) => ({ a, b, first }))));
  it.each(pairs)('keeps two posts with one text apart: $a and $b, $first retried first', async ({ a, b, first }) => {
    const { server, account, partOf, newDelivery, letWaitPass, recorded } = await connectMastodon({ dialect });
    const deliveries = [newDelivery(), newDelivery()];
    const trySend = (index) =>
      account()
        .send(partOf('same'), { ...deliveries[index] })
        .catch(() => null);
    for (const [index, fate] of [a, b].entries()) {
      if (fate !== 'unrecorded') server.failNext(fate);
      await trySend(index);
    }
    const early = await trySend(first);
    if (early) recorded.push(early);
    await server.finishLateRequests();
    letWaitPass();
    recorded.push(...(await Promise.all((early ? [1 - first] : [0, 1]).map(trySend))));
    expect(server.statuses()).toHaveLength(2);
    expect(recorded.map((remote) => remote?.id).sort()).toEqual(server.statuses().map(({ id }) => id));
  });

  it('resolves an attempt without sending', async () => {
    const { server, account, send, partOf, newDelivery, letWaitPass } = await connectMastodon({ dialect });
    const [stored, lost] = [newDelivery(), newDelivery()];
    expect(await account().resolve(partOf('one'), stored)).toBeNull();
    server.failNext('lost-reply');
    server.failNext('lost-request');
    await failureOf(send('one', stored));
    await failureOf(send('two', lost));
    expect(server.statuses()).toMatchObject([await account().resolve(partOf('one'), stored)]);
    expect((await failureOf(account().resolve(partOf('two'), lost))).retryAfterMs).toBeGreaterThan(0);
    letWaitPass();
    expect(await account().resolve(partOf('two'), lost)).toBeNull();
    expect(server.creates()).toHaveLength(2);
  });
});

it('takes the lock of Mastodon 4.6 for a request that is still running', async () => {
  const { server, send, newDelivery, services, texts } = await connectMastodon({ dialect: 'mastodon-4.6' });
  const delivery = newDelivery();
  server.failNext('late-effect');
  await failureOf(send('hello', delivery));
  services.unknownOutcomeMs = 0;
  expect((await failureOf(send('hello', delivery))).message).toContain('503');
  services.unknownOutcomeMs = 600_000;
  expect((await failureOf(send('hello', delivery))).message).toContain('may still be storing');
  await server.finishLateRequests();
  await send('hello', delivery);
  expect(texts()).toEqual(['hello']);
});

it('uploads again when the server has purged an unused image', async () => {
  const { server, send, newDelivery, partOf, addImage } = await connectMastodon();
  const [delivery, part] = [newDelivery(), partOf('hello', { images: [await addImage()] })];
  server.failNext('503');
  await failureOf(send(part, delivery));
  server.advanceClock(25 * 3_600_000);
  await send(part, delivery);
  expect(server.statuses()).toMatchObject([{ media: [{ id: server.uploads()[1].id }] }]);
});
