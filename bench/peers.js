import { cpSync, existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../scripts/lib/run.js';
import { installGenerators, PROGRAMS } from '../test/support/generators/install.js';
import { cost, exec } from './measure.js';

/**
 * @typedef {object} Peer
 * @property {string} output
 * @property {() => Promise<unknown>} build
 * @property {() => Promise<import('./measure.js').Cost>} afresh
 */

/** Where each peer keeps its posts. */
const PEERS = { hugo: 'content/posts', eleventy: 'posts' };

/**
 * Sets up a peer's site. `afresh` times its whole process, building into an empty folder.
 * @param {keyof typeof PEERS} name
 * @param {string} folder
 * @param {string} corpus
 * @returns {Promise<Peer>}
 */
export async function openPeer(name, folder, corpus) {
  await installGenerators();
  console.error(`Setting up ${name}…`);
  cpSync(join(root, 'bench', name), folder, { recursive: true });
  cpSync(corpus, join(folder, PEERS[name]), { recursive: true });
  const output = join(folder, 'public');
  const build = () => exec([...PROGRAMS[name], '--quiet'], { cwd: folder });
  let round = 0;
  const afresh = () => {
    // Some file systems are slow to make files just after many were deleted.
    if (existsSync(output)) renameSync(output, `${folder}-output-${round++}`);
    return cost(build);
  };
  return { output, build, afresh };
}

const KINDS = {
  posts: /^posts\/[^/]+\/index\.html$/,
  index: /^(page\/\d+\/)?index\.html$/,
  tags: /^tags\/[^/]+\/(page\/\d+\/)?index\.html$/,
  months: /^archive\/\d.*index\.html$/,
  feeds: /^(feed\.xml|atom\.xml|feed\.json)$/,
};

/**
 * Throws unless a peer made the same pages as synd, whose lists each have one page fewer: their front holds two.
 * @param {string} name
 * @param {string[]} theirs
 * @param {string[]} ours
 * @returns {void}
 */
export function checkSamePages(name, theirs, ours) {
  const count = (paths, pattern) => paths.filter((path) => pattern.test(path)).length;
  const fronts = { index: 1, tags: count(ours, /^tags\/[^/]+\/index\.html$/) };
  const counts = Object.entries(KINDS).map(([kind, pattern]) => {
    const [their, our] = [count(theirs, pattern), count(ours, pattern)];
    if (their === 0 || their !== our + (fronts[kind] ?? 0)) {
      throw new Error(`${name} made ${their} files for ${kind}, and synd ${our}. Correct its templates in bench/.`);
    }
    return `${kind} ${their}/${our}`;
  });
  console.error(`Files, ${name}/synd: ${counts.join(', ')}`);
}
