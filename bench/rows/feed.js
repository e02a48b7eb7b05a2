import { samplePost } from '../corpus.js';
import { calm, medians, ratio, repeat, timed } from '../measure.js';

const SIZES = [1000, 100];
const ROUNDS = 3;
const WARM_UP = 10;

/** @type {import('../subjects.js').Row} */
export async function feed(subjects) {
  await subjects.stop();
  const large = await openFollower(subjects, SIZES[0]);
  const small = await openFollower(subjects, SIZES[1]);
  const first = await repeat(ROUNDS, async () => [await large.follow(), await small.follow()]);
  // The new drafts' runs go on after the poll, so each side is stopped before the next.
  const fresh = [];
  for (const side of [small, large]) {
    await calm();
    fresh.unshift(await side.renew());
    await side.stop();
  }
  return [
    ratio('First fetch, 1,000 / 100 items', ...medians(first), 12),
    ratio('A fetch in which all are new, 1,000 / 100 items', ...fresh, 12),
  ];
}

/**
 * An instance of its own for each size, since a poll compares its items with all that synd has seen.
 * @param {import('../subjects.js').Subjects} subjects
 * @param {number} size
 */
async function openFollower(subjects, size) {
  const feeds = new Map();
  const site = await subjects.serve('application/rss+xml', async (path) => feeds.get(path));
  const synd = await subjects.emptySynd(`feed-${size}`, { SYND_FETCH_ALLOW: new URL(site).host });
  let nextNumber = 0;
  let path = '';
  function fill(/** @type {number} */ count) {
    const items = Array.from({ length: count }, () => itemOf(site, nextNumber++)).reverse();
    feeds.set(path, `<rss version="2.0"><channel><title>Bench</title>${items.join('')}</channel></rss>`);
  }

  /** Follows a new feed. */
  function follow(count = size) {
    path = `/feed-${feeds.size}.xml`;
    fill(count);
    return timed(async () => {
      const { result } = await synd.api('POST', '/feeds', { url: site + path });
      if (!result.startsWith(`Noted ${count.toLocaleString('en')} `))
        throw new Error(`The first fetch gave: ${result}`);
    });
  }

  /** Replaces every item of the last feed, and polls it. */
  function renew(count = size) {
    fill(count);
    return timed(async () => {
      const [{ created, error }] = await synd.api('POST', `/feeds/check?url=${encodeURIComponent(site + path)}`);
      if (created.length !== count) throw new Error(`${count} items made ${created.length} drafts. ${error ?? ''}`);
    });
  }

  await follow(WARM_UP);
  await renew(WARM_UP);
  return { follow, renew, stop: synd.stop };
}

/** @type {(site: string, number: number) => string} */
function itemOf(site, number) {
  const { title, body, date } = samplePost(number);
  const paragraphs = body.split('\n\n').filter((block) => /^[\w ,.]+$/.test(block));
  const html = paragraphs.map((text) => `<p>${text}</p>`).join('');
  const head = `<title>${title}</title><link>${site}/${number}/</link><pubDate>${new Date(date).toUTCString()}</pubDate>`;
  return `<item>${head}<guid>${site}/${number}/</guid><description><![CDATA[${html}]]></description></item>`;
}
