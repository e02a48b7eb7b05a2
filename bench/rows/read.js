import { samplePost } from '../corpus.js';
import { LARGE, SMALL } from '../lab.js';
import { exec, medianRatio, medians, ratio, repeat, timed } from '../measure.js';

/** @typedef {import('../instance.js').Instance} Instance */

const QUERIES = {
  'List 100 posts': { query: '', found: 100 },
  'Search, a word in most posts (first 20)': { query: '?q=harbour&limit=20', found: 20 },
  'Search, a word in one post': { query: '?q=example.org/0', found: 1 },
};

/** @type {import('../lab.js').Row} */
export async function start(lab) {
  const instances = [await lab.synd(LARGE), await lab.synd(SMALL)];
  const restart = (/** @type {Instance} */ synd) => lab.stop().then(() => timed(synd.start));
  const rounds = await repeat(5, async () => [await restart(instances[0]), await restart(instances[1])]);
  return [medianRatio('Warm start to healthy, 10,000 / 100 posts', rounds, 1.5)];
}

/** @type {import('../lab.js').Row} */
export async function list(lab) {
  const [large, small] = [await lab.synd(LARGE), await lab.synd(SMALL)];
  await large.start();
  const results = [];
  for (const [name, { query, found }] of Object.entries(QUERIES)) {
    const ask = async (/** @type {Instance} */ synd) => {
      const { length } = await synd.api('GET', `/posts${query}`);
      if (length !== found) throw new Error(`"${name}" found ${length} posts, and should find ${found}.`);
    };
    const pair = async () => [await timed(() => ask(large)), await timed(() => ask(small))];
    await repeat(20, pair);
    results.push(ratio(`${name}, 10,000 / 100`, ...medians(await repeat(101, pair)), 1.5));
  }
  return results;
}

/** @type {import('../lab.js').Row} */
export async function cli(lab) {
  const synd = await lab.synd(SMALL);
  const { title, tags, body } = samplePost(1);
  await repeat(5, () => synd.api('POST', '/posts', { kind: 'long', title, tags, body }));
  const pairs = await repeat(21, async () => [
    await timed(() => synd.command('drafts')),
    await timed(() => exec([process.execPath, '-e', '0'])),
  ]);
  return [ratio('synd drafts / node -e 0', ...medians(pairs), 6)];
}
