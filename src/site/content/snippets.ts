import { readdirSync, readFileSync } from 'node:fs';
import { type ContentSettings, type Generator, PRESETS } from './presets.js';

/** Where a generator keeps its layouts' parts, and the lines that use the snippet in the head and under the post. */
const USE: Record<Generator, { folder: string; head: string; post: string }> = {
  hugo: {
    folder: 'layouts/partials/',
    head: '{{ partial "synd-head.html" . }}',
    post: '{{ partial "synd.html" . }}',
  },
  jekyll: { folder: '_includes/', head: '{% include synd-head.html %}', post: '{% include synd.html %}' },
  eleventy: { folder: '_includes/', head: '{% include "synd-head.html" %}', post: '{% include "synd.html" %}' },
  astro: {
    folder: 'src/components/',
    head: "<Synd head />  (after: import Synd from '../components/Synd.astro';)",
    post: '<Synd />',
  },
};

export interface Snippet {
  /** The text of each file, by its path from the repository's root. */
  readonly files: Record<string, string>;
  readonly head: string;
  readonly post: string;
}

/** The templates that show a post's copies and replies from its data file. */
export function snippetOf({ generator, dataDir }: ContentSettings): Snippet {
  const { folder, head, post } = USE[generator];
  const source = new URL(`../../../assets/snippets/${generator}/`, import.meta.url);
  const usual = PRESETS[generator].dataDir;
  const isUsual = `/${dataDir}`.endsWith(`/${usual}`);
  const root = isUsual ? dataDir.slice(0, -usual.length) : '';
  const files = readdirSync(source).map((name) => {
    const text = readFileSync(new URL(name, source), 'utf8');
    // Hugo's and Astro's name the data folder. The other two are given its files by the generator.
    const moved = text
      .replace('"data/synd/', () => `"${dataDir}synd/`)
      .replace("'../data/synd/", () => `'/${dataDir}synd/`);
    return [root + folder + name, isUsual ? text : moved];
  });
  return { files: Object.fromEntries(files), head, post };
}
