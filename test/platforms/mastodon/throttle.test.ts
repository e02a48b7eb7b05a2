import { expect, it } from 'vitest';
import { connectMastodon, failureOf } from '../../support/mastodon/setup.js';

const HALF_HOUR_MS = 1_800_000;

/** Leaves `left` of the 30 requests of this kind that Mastodon allows in half an hour. */
async function useUp(server, method: string, path: string, left: number) {
  const headers = { authorization: `Bearer ${server.token}` };
  for (let n = left; n < 30; n++) await (await fetch(server.url + path, { method, headers })).text();
}

it('spends no deletion on a part that is already gone', async () => {
  const { server, send, account, signal } = await connectMastodon();
  const parts = [await send('one'), await send('two'), await send('three'), await send('four')];
  const removeAll = async () => {
    for (const part of parts) await account().remove(part, signal);
  };
  await useUp(server, 'DELETE', '/api/v1/statuses/1', 2);
  expect((await failureOf(removeAll())).retryAfterMs).toBeGreaterThan(HALF_HOUR_MS / 2);
  server.advanceClock(HALF_HOUR_MS);
  await useUp(server, 'DELETE', '/api/v1/statuses/1', 2);
  await removeAll();
  expect(server.statuses()).toEqual([]);
});

it.each(['post', 'edit'])('keeps the uploads that the %s made before the limit', async (kind) => {
  const { server, send, account, signal, partOf, addImage, newDelivery } = await connectMastodon();
  const [twice, other] = [await addImage({ alt: 'twice' }), await addImage({ alt: 'other' })];
  const [part, delivery] = [
    partOf('four', { images: [twice, other, twice, { ...other, alt: 'last' }] }),
    newDelivery(),
  ];
  const remote = kind === 'edit' && (await send('none'));
  const run = () => (remote ? account().edit(remote, partOf('none'), part, signal) : send(part, delivery));
  await useUp(server, 'POST', '/api/v2/media', 2);
  expect((await failureOf(run())).message).toContain('429');
  server.advanceClock(HALF_HOUR_MS);
  await useUp(server, 'POST', '/api/v2/media', 2);
  await run();
  expect(server.statuses()).toMatchObject([{ media: server.uploads().map(({ id }) => ({ id })) }]);
  expect(server.uploads().map(({ description }) => description)).toEqual(['twice', 'other', 'twice', 'last']);
});

it('does not reuse an upload whose alt text was revised meanwhile', async () => {
  const { server, send, partOf, addImage, newDelivery } = await connectMastodon();
  const [first, second, delivery] = [await addImage({ alt: 'teh' }), await addImage(), newDelivery()];
  await useUp(server, 'POST', '/api/v2/media', 1);
  await failureOf(send(partOf('a', { images: [first, second] }), delivery));
  server.advanceClock(HALF_HOUR_MS);
  await send(partOf('a', { images: [{ ...first, alt: 'the' }, second] }), delivery);
  expect(server.statuses()[0].media[0].description).toBe('the');
});
