import { describe, expect, it } from 'vitest';
import { mastodon } from '../../../src/platforms/mastodon/index.js';
import { DIALECTS } from '../../support/mastodon/index.js';
import { connectMastodon, failureOf } from '../../support/mastodon/setup.js';

describe('settings', () => {
  const login = (instance, token) =>
    mastodon.loginFromSettings({ SYND_MASTODON_INSTANCE: instance, SYND_MASTODON_TOKEN: token });

  it.each(['social.example', ' https://social.example/ ', 'https://Social.example/@me'])('accepts %s', (instance) => {
    expect(login(instance, 'abc\n')).toEqual({ instance: 'https://social.example', token: 'abc' });
  });

  it('is off when nothing is set', () => {
    expect(login('', undefined)).toBeUndefined();
  });

  it.each([
    [undefined, 'abc', 'INSTANCE'],
    ['ftp://social.example', 'abc', 'INSTANCE'],
    ['@me@social.example', 'abc', 'INSTANCE'],
    ['not a host', 'abc', 'INSTANCE'],
    ['social.example', '', 'TOKEN'],
    ['social.example', 'Bearer abc', 'TOKEN'],
  ])('names the wrong setting for %s and %s', (instance, token, name) => {
    expect(() => login(instance, token)).toThrow(`SYND_MASTODON_${name}`);
  });
});

describe.each(DIALECTS)('%s', (dialect) => {
  it('reads the handle, the dialect and the limits', async () => {
    const { server, account, signal } = await connectMastodon({ dialect, maxCharacters: 777, imageSizeLimit: 9999 });
    expect(await account().describe(signal)).toMatchObject({
      handle: `@owner@${new URL(server.url).host}`,
      rules: { dialect: dialect.replace('-4.6', ''), maxCharacters: 777, maxImageBytes: 9999 },
    });
  });

  it('posts in public, and replies to the part before', async () => {
    const { server, send, newDelivery } = await connectMastodon({ dialect });
    const delivery = newDelivery();
    const first = await send('one', delivery);
    const second = await send('two', newDelivery({ key: delivery.key, earlier: [first] }));
    expect(server.statuses()).toMatchObject([
      { ...first, text: 'one', visibility: 'public', inReplyToId: null },
      { ...second, text: 'two', visibility: 'public', inReplyToId: first.id },
    ]);
    expect(server.creates()[0].params).toMatchObject({ visibility: 'public', sensitive: false });
    expect(server.creates()[0].idempotencyKey).toContain(delivery.key);
  });

  it('posts four images with their alt text, fitted to the limits', async () => {
    const { server, send, partOf, addImage } = await connectMastodon({ dialect, imageSizeLimit: 50_000 });
    const images = [
      await addImage({ alt: 'Large', width: 400, height: 400 }),
      await addImage({ alt: 'Two\nlines', format: 'jpeg' }),
      await addImage({ alt: '"Quoted" 🌱', format: 'webp' }),
      await addImage({ alt: 'long\n'.repeat(400), format: 'gif' }),
    ];
    await send(partOf('Look', { kind: 'image', images }));
    expect(server.statuses()[0].media.map((media) => media.description)).toEqual([
      'Large',
      'Two\nlines',
      '"Quoted" 🌱',
      expect.stringMatching(/^(long\n){249}long…$/),
    ]);
  });

  it('reports a bad token', async () => {
    const { server, send, account, signal } = await connectMastodon({ dialect });
    server.revokeToken();
    for (const call of [() => account().describe(signal), () => send('hello')]) {
      const error = await failureOf(call());
      expect(error).toMatchObject({ badLogin: true, nextStep: expect.stringContaining('SYND_MASTODON_TOKEN') });
    }
    expect(server.statuses()).toEqual([]);
  });

  it('reports a token that cannot read, before posting', async () => {
    const { server, send, account, signal } = await connectMastodon({ dialect, scopes: ['write', 'read:accounts'] });
    expect((await failureOf(account().describe(signal))).nextStep).toContain('read:statuses');
    expect((await failureOf(send('hello'))).badLogin).toBe(true);
    expect(server.creates()).toEqual([]);
  });

  it('stops on refused content, and can send once it is mended', async () => {
    const { send, newDelivery, texts } = await connectMastodon({ dialect, maxCharacters: 5 });
    const delivery = newDelivery();
    const error = await failureOf(send('too long', delivery));
    expect(error).toMatchObject({ permanent: true, badLogin: false, message: expect.stringContaining('limit of 5') });
    expect(delivery.attempt).toBeNull();
    await send('short', delivery);
    expect(texts()).toEqual(['short']);
  });

  it('removes a status, also when it is gone', async () => {
    const { server, send, account, signal } = await connectMastodon({ dialect });
    const remote = await send('hello');
    server.failNext('502-page', { route: 'DELETE' });
    expect((await failureOf(account().remove(remote, signal))).permanent).toBe(false);
    await account().remove(remote, signal);
    await account().remove(remote, signal);
    expect(server.statuses()).toEqual([]);
  });
});

it('case 18: posts only after an upload is processed', async () => {
  const { server, send, partOf, addImage } = await connectMastodon({ mediaPolls: 2 });
  await send(partOf('Look', { images: [await addImage({ format: 'gif' })] }));
  expect(server.requests.slice(-5).map(({ method, status }) => `${method} ${status}`)).toEqual([
    'POST 202',
    'GET 206',
    'GET 206',
    'GET 200',
    'POST 200',
  ]);
  expect(server.uploads()).toHaveLength(1);
});

it('sends nothing when the log forbids it, and passes that error on', async () => {
  const { server, send, newDelivery } = await connectMastodon();
  const veto = new Error('The post was deleted');
  await expect(send('hello', { ...newDelivery(), begin: () => Promise.reject(veto) })).rejects.toBe(veto);
  expect(server.creates()).toEqual([]);
});

it('keeps the token out of errors and attempts', async () => {
  const { server, send, newDelivery } = await connectMastodon();
  const delivery = newDelivery();
  server.failNext({ effect: 'never', reply: { status: 500, body: { error: `Failed for ${server.token}` } } });
  expect((await failureOf(send('hello', delivery))).message).toContain('Failed for [token]');
  expect(JSON.stringify(delivery.attempt)).not.toContain(server.token);
});

it('names the setting when the server redirects, or is not Mastodon', async () => {
  const { server, account, signal } = await connectMastodon();
  for (const status of [301, 404]) {
    const reply = { status, body: {}, headers: { location: `${server.url}/elsewhere` } };
    server.failNext({ effect: 'never', reply }, { route: 'GET' });
    const error = await failureOf(account().describe(signal));
    expect(error).toMatchObject({ permanent: true, nextStep: expect.stringContaining('SYND_MASTODON_INSTANCE') });
  }
});
