import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const WORDS =
  `the a of and to in that it with for on was we at by from not but river garden morning winter harbour letter
  engine window journey market pattern question library mountain kitchen signal bridge evening weather machine village
  walked found built wrote noticed carried opened measured changed waited quiet narrow bright early heavy simple distant
  careful slowly often almost together again between under through before because although timber compass lantern`.split(
    /\s+/,
  );
const TAG_COUNT = 50;
const BODY_BYTES = 3000;
const FIRST_DAY = Date.UTC(2015, 0, 1);
const HOURS_APART = 8;

/**
 * The same number gives the same post.
 * @param {number} number
 * @returns {{ title: string, tags: string[], body: string, date: string }}
 */
export function samplePost(number) {
  let seed = Math.imul(number + 1, 2654435761);
  const below = (/** @type {number} */ limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
  const words = (/** @type {number} */ count) =>
    Array.from({ length: count }, () => WORDS[below(WORDS.length)]).join(' ');
  const sentence = () => `The ${words(4 + below(5))}, ${words(4 + below(6))}.`;
  const blocks = [
    `${sentence()} ${sentence()} It was *${words(2)}* and **${words(2)}**. ${sentence()}`,
    `## On ${words(3)}`,
    `${sentence()} See [${words(3)}](https://example.org/${number}) and \`${words(1)}\`. ${sentence()}`,
    `- ${words(6)}\n- ${words(5)}\n- ${words(7)}`,
    `> ${sentence()}`,
    `\`\`\`\n${words(5)}\n${words(4)}\n\`\`\``,
    `## After ${words(3)}`,
    `${sentence()} More is at https://example.net/notes/${number} today.`,
  ];
  while (blocks.join('\n\n').length < BODY_BYTES - 150) blocks.push(Array.from({ length: 4 }, sentence).join(' '));
  const tags = new Set();
  while (tags.size < 3) tags.add(`topic${below(TAG_COUNT)}`);
  return {
    title: `Post ${number} ${words(3)}`,
    tags: [...tags],
    body: blocks.join('\n\n'),
    date: new Date(FIRST_DAY + number * HOURS_APART * 3_600_000).toISOString(),
  };
}

/**
 * Writes Markdown files that synd, Hugo and Eleventy all read.
 * @param {string} folder
 * @param {number} count
 * @returns {void}
 */
export function writeCorpus(folder, count) {
  mkdirSync(folder, { recursive: true });
  for (let number = 0; number < count; number++) writeFileSync(join(folder, `post-${number}.md`), sampleFile(number));
}

/** @type {(number: number) => string} */
export function sampleFile(number) {
  const { title, tags, body, date } = samplePost(number);
  const head = `title: ${title}\ndate: ${date}\ntags: [${tags.join(', ')}]\narchive: ["${date.slice(0, 7)}"]`;
  return `---\n${head}\n---\n\n${body}\n`;
}
