import { samplePost } from '../corpus.js';
import { LARGE, SMALL } from '../lab.js';
import { exec, median, ratio, repeat, timed } from '../measure.js';

const QUERIES = {
  'List 100 posts': { query: '', found: 100 },
  'Search, a word in most posts (first 20)': { query: '?q=harbour&limit=20', found: 20 },
  'Search, a word in one post': { query: '?q=example.org/0', found: 1 },
};

/** @type {import('../lab.js').Row} */
export async function start(lab) {
  const times = {};
  for (const posts of [SMALL, LARGE]) {
    const synd = await lab.synd(posts);
    times[posts] = median(await repeat(3, () => synd.stop().then(() => timed(synd.start))));
  }
  return [ratio('Warm start to healthy, 10,000 / 100 posts', times[LARGE], times[SMALL], 1.5)];
}

/** @type {import('../lab.js').Row} */
export async function list(lab) {
  const times = { [SMALL]: {}, [LARGE]: {} };
  for (const posts of [LARGE, SMALL]) {
    const synd = await lab.synd(posts);
    for (const [name, { query, found }] of Object.entries(QUERIES)) {
      const ask = async () => {
        const { length } = await synd.api('GET', `/posts${query}`);
        if (length !== found) throw new Error(`"${name}" found ${length} of ${posts} posts, and should find ${found}.`);
      };
      await repeat(20, ask);
      times[posts][name] = median(await repeat(41, () => timed(ask)));
    }
  }
  return Object.keys(QUERIES).map((name) =>
    ratio(`${name}, 10,000 / 100`, times[LARGE][name], times[SMALL][name], 1.5),
  );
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
  const [ours, bare] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  return [ratio('synd drafts / node -e 0', ours, bare, 6)];
}
