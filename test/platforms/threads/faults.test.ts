import { describe, expect, it } from 'vitest';
import { failureOf } from '../../support/mastodon/setup.js';
import { mediaNotFound, noPermission, Refused } from '../../support/threads/index.js';
import { connect, partsOf } from '../../support/threads/setup.js';

const HELLO = { body: 'hello' };
const signal = new AbortController().signal;

describe('an error from publishing', () => {
  it.each([
    ['500 with code 10', noPermission()],
    ['400 with code 10', new Refused('No permission', 10)],
    ['500 with code 100', new Refused('Invalid parameter', 100, undefined, 500)],
    ['a rate limit', new Refused('Request limit reached', 4, undefined, 403)],
    ['an expired token', new Refused('Session has expired', 190)],
    ['"Media Not Found"', mediaNotFound()],
  ])('makes one post, and does not stop, when %s hides a success', async (_, error) => {
    const { server, send, newDelivery } = await connect();
    const delivery = newDelivery();
    server.failPublish(error, { publishes: true });
    const remote = await send(HELLO, delivery).catch((fault) => {
      expect(fault.permanent).toBe(false);
      return send(HELLO, delivery);
    });
    expect(server.posts()).toMatchObject([remote]);
  });

  it('keeps the container when its status cannot be read, so that a deletion finds the post', async () => {
    const { server, proxy, send, newDelivery, account } = await connect();
    const delivery = newDelivery();
    server.failPublish(new Refused('No permission', 10), { publishes: true });
    const hook = () => proxy.inject({ method: 'GET', type: 'drop-request' });
    proxy.inject({ path: 'threads_publish', type: 'hold-reply', hook });
    await failureOf(send(HELLO, delivery));
    expect(server.posts()).toMatchObject([await account().resolve(partsOf(HELLO)[0], delivery)]);
  });

  it('blames the login for code 10 only once it is known to publish nothing', async () => {
    const { server, send, newDelivery, services } = await connect();
    const delivery = newDelivery();
    for (const _ of [1, 2]) server.failPublish(noPermission());
    expect((await failureOf(send(HELLO, delivery))).permanent).toBe(false);
    expect((await failureOf(send(HELLO, delivery))).message).toContain('may still be publishing');
    services.unknownOutcomeMs = 0;
    expect((await failureOf(send(HELLO, delivery))).badLogin).toBe(true);
    await send(HELLO, delivery);
    expect([server.posts().length, server.containers().length]).toEqual([1, 1]);
  });

  it('does not hold up a revision after a plain refusal', async () => {
    const { server, send, newDelivery, account } = await connect();
    const delivery = newDelivery();
    server.failPublish(new Refused('Not allowed'));
    expect((await failureOf(send(HELLO, delivery))).permanent).toBe(true);
    expect(await account().resolve(partsOf(HELLO)[0], delivery)).toBeNull();
  });
});

describe('"Media Not Found"', () => {
  it.each([
    ['publish', 0, 1],
    ['read', 0, 1],
    ['read', 2, 3],
    ['carousel', 2, 3],
  ])('on %s, with %d images, is waited out with the same containers', async (call, count, containers) => {
    const { server, send, newDelivery, addImage, hold } = await connect({ unseenMs: { [call]: 50_000 } });
    const images = await Promise.all(Array.from({ length: count }, () => addImage()));
    await hold(images);
    const delivery = newDelivery();
    for (let tries = 0; tries < 6 && server.posts().length === 0; tries++) {
      await send({ ...HELLO, images }, delivery).catch((fault) => {
        expect(fault).toMatchObject({ permanent: false, retryAfterMs: 30_000 });
        server.advanceClock(fault.retryAfterMs);
      });
    }
    expect([server.posts().length, server.containers().length]).toEqual([1, containers]);
  });

  it('leads to a new container when it does not pass', async () => {
    const { server, send, newDelivery } = await connect();
    const delivery = newDelivery();
    for (const _ of [1, 2, 3]) {
      server.failPublish(mediaNotFound());
      await failureOf(send(HELLO, delivery));
    }
    await send(HELLO, delivery);
    expect(server.containers().map(({ status }) => status)).toEqual(['FINISHED', 'PUBLISHED']);
  });

  it.each(['drop-reply', 'drop-request'] as const)('after %s blocks neither a deletion nor a retry', async (type) => {
    const { server, send, unanswered, services, account } = await connect();
    const delivery = await unanswered(type);
    // These are all the notes that release 0.1.0 kept.
    const { userId, containerId, startedAt, notBefore } = delivery.attempt as Record<string, unknown>;
    delivery.attempt = { userId, containerId, startedAt, notBefore };
    server.loseContainers();
    services.unknownOutcomeMs = 0;
    expect((await account().resolve(partsOf(HELLO)[0], delivery))?.id).toBe(server.posts()[0]?.id);
    await send(HELLO, delivery);
    expect(server.posts()).toHaveLength(1);
  });

  it('on a deletion is tried again while the post is there', async () => {
    const { proxy, send, account } = await connect();
    const remote = await send(HELLO);
    proxy.inject({
      method: 'DELETE',
      type: 'answer',
      status: 400,
      body: { error: { code: 24, error_subcode: 4279009 } },
    });
    expect((await failureOf(account().remove(remote, signal))).permanent).toBe(false);
  });
});

describe('an error is filed by its codes, whatever the HTTP status', () => {
  const cases = [
    [{ code: 100 }, { permanent: true, badLogin: false }],
    [{ code: 100, is_transient: true }, { permanent: false }],
    [{ code: 100, error_subcode: 4279004 }, { permanent: false }],
    [
      { code: 1, error_subcode: 2207052 },
      { permanent: false, nextStep: expect.stringContaining('images of your site') },
    ],
    [
      { code: 100, error_subcode: 10 },
      { badLogin: true, nextStep: expect.stringContaining('tester') },
    ],
    [{ code: 10 }, { badLogin: true }],
    [{ code: 2 }, { permanent: false }],
  ];
  it.each(cases)('%j', async (error, expected) => {
    const { proxy, send } = await connect();
    for (const status of [400, 500]) {
      proxy.inject({ method: 'POST', type: 'answer', status, body: { error } });
      expect(await failureOf(send(HELLO))).toMatchObject(expected);
    }
  });

  it('names the tester role at the first check of a login', async () => {
    const { account } = await connect({ isTester: false });
    expect((await failureOf(account().describe(signal))).nextStep).toContain('tester');
  });

  it('tries again when an image cannot be fetched at once', async () => {
    const { server, send, hold, addImage, newDelivery } = await connect({ fetchesAtOnce: true });
    const [images, delivery] = [[await addImage()], newDelivery()];
    expect((await failureOf(send({ images }, delivery))).nextStep).toContain('images of your site');
    await hold(images);
    await send({ images }, delivery);
    expect(server.posts()).toHaveLength(1);
  });
});

describe('a content warning', () => {
  it.each([
    ['It 🕷️ bit', 0, { media: false, text: ['It 🕷️ bit'] }],
    ['Look', 1, { media: true, text: ['Look'] }],
    ['', 2, { media: true, text: [] }],
  ])('covers %j and %d images', async (body, count, covered) => {
    const { server, send, hold, addImage } = await connect();
    const images = await Promise.all(Array.from({ length: count }, () => addImage()));
    await hold(images);
    await send({ body, images, contentWarning: '🕸️ spiders' });
    await send({ body, images });
    expect(server.posts().map((post) => post.covered)).toEqual([covered, { media: false, text: [] }]);
  });

  it('covers every part of a thread', async () => {
    const { server, deliver, account } = await connect();
    for (const part of partsOf({ body: 'The tide came in. '.repeat(40), thread: true, contentWarning: 'sea' }))
      await deliver(account(), part);
    expect(server.posts().map(({ text, covered }) => text.replace(covered.text[0], ''))).toEqual([
      'CW: sea\n\n',
      'CW: sea\n\n',
    ]);
  });
});
