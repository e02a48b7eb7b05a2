import { expect, it } from 'vitest';
import { remoteFile, remoteFiles } from '../support/git.js';
import { post, signal, useSite } from './fixture.js';

const world = useSite();
const posts = Array.from({ length: 450 }, (_, index) =>
  post(`p${index}`, { tags: [`t${index % 3}`] }, { publishedAt: new Date(Date.UTC(2020, 0, 1 + index)).toISOString() }),
);

it('makes the same site from many batches, whether it adds them or renders everything', async () => {
  const site = await world.open();
  world.posts = [];
  await site.push(signal);
  world.posts = posts;
  const { commit } = await site.push(signal);

  expect(remoteFiles(world.remote).filter((path) => path.startsWith('posts/'))).toHaveLength(450);
  expect(remoteFile(world.remote, 'posts/p300/index.html')).toContain('About p300');
  expect(await site.rebuild(signal)).toEqual({ commit, changed: 0, posts: 450 });
});

it('loses no post when a later batch cannot be read', async () => {
  let reads = 0;
  const site = await world.open({
    source: async () => ({
      fingerprint: '',
      async snapshot(db) {
        const snapshot = await world.source().snapshot(db);
        return {
          ...snapshot,
          get: (ids) => (++reads === 2 ? Promise.reject(new Error('unreadable')) : snapshot.get(ids)),
        };
      },
    }),
  });
  world.posts = posts;
  await expect(site.push(signal)).rejects.toThrow('unreadable');

  await site.push(signal);
  expect(remoteFiles(world.remote).filter((path) => path.startsWith('posts/'))).toHaveLength(450);
});
