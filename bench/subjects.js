import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeCorpus } from './corpus.js';
import { createInstance } from './instance.js';
import { openPeer } from './peers.js';

export const SMALL = 100;
export const LARGE = 10_000;

/**
 * What the rows share. Each part is made when a row first needs it.
 * @param {string} folder
 */
export function openSubjects(folder) {
  /** @type {Map<number, import('./instance.js').Instance>} */
  const instances = new Map();
  const peers = {};

  /** @type {(posts: number) => string} */
  function corpus(posts) {
    const path = join(folder, `posts-${posts}`);
    if (!existsSync(path)) writeCorpus(path, posts);
    return path;
  }

  async function stop(/** @type {number} */ except = 0) {
    for (const [posts, instance] of instances) if (posts !== except) await instance.stop();
  }

  return {
    stop,

    /** @type {(posts: number) => Promise<import('./instance.js').Instance>} Stops any other instance. */
    async synd(posts) {
      await stop(posts);
      const isNew = !instances.has(posts);
      if (isNew) instances.set(posts, await createInstance(join(folder, `synd-${posts}`)));
      const instance = instances.get(posts);
      await instance.start();
      if (isNew) {
        console.error(`Importing ${posts} posts…`);
        const { published } = JSON.parse(await instance.command('import', corpus(posts), '--json'));
        if (published !== posts) throw new Error(`synd imported ${published} of ${posts} posts.`);
        await instance.stop();
        await instance.start();
      }
      return instance;
    },

    /** @type {(name: 'hugo' | 'eleventy') => ReturnType<typeof openPeer>} */
    async peer(name) {
      peers[name] ??= await openPeer(name, join(folder, name), corpus(LARGE));
      return peers[name];
    },
  };
}

/** @typedef {(subjects: ReturnType<typeof openSubjects>) => Promise<import('./index.js').Result[]>} Row */
