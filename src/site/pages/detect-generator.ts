import { posix } from 'node:path';

export interface GeneratorSource {
  readonly name: string;
  /** The file that gives it away. */
  readonly evidence: string;
}

/** A file's path from the source's own folder, and for a common name, a folder that must lie beside it. */
const SIGNS: readonly (readonly [name: string, file: RegExp, beside?: string])[] = [
  ['Hugo', /^(hugo\.(toml|ya?ml|json)|config\/_default\/[^/]+)$/],
  ['Zola', /^(config|zola)\.toml$/, 'templates'],
  ['Hugo', /^config\.(toml|ya?ml|json)$/, 'content'],
  ['Eleventy', /^(\.eleventy|(\.config\/)?eleventy\.config)\.[cm]?[jt]s$/],
  ['Astro', /^astro\.config\.[cm]?[jt]s$/],
  ['Hexo', /^_config\.yml$/, 'source'],
  ['Jekyll', /^(_config\.(ya?ml|toml)|_(posts|layouts)\/.+)$/],
  ['Gatsby', /^gatsby-config\.[cm]?[jt]s$/],
  ['Next.js', /^next\.config\.[cm]?[jt]s$/],
  ['Nuxt', /^nuxt\.config\.[cm]?[jt]s$/],
  ['SvelteKit', /^svelte\.config\.[cm]?[jt]s$/],
  ['Docusaurus', /^docusaurus\.config\.[cm]?[jt]s$/],
  ['VitePress', /^\.vitepress\/config\.[cm]?[jt]s$/],
  ['Quartz', /^quartz\.config\.(ts|ya?ml)$/],
  ['Lume', /^_config\.[jt]s$/],
  ['Pelican', /^pelicanconf\.py$/],
  ['MkDocs', /^mkdocs\.ya?ml$/],
  ['Quarto', /^_quarto\.ya?ml$/],
  ['Middleman', /^config\.rb$/, 'source'],
  ['Lektor', /^[^/]+\.lektorproject$/],
  ['mdBook', /^book\.toml$/],
  ['Hakyll', /^site\.hs$/],
  ['Sphinx or Nikola', /^conf\.py$/],
  ['Eleventy', /^_includes\/.+\.(njk|liquid|webc|11ty\.js)$/],
  ['Eleventy', /^package\.json$/, '_includes'],
];

/** GitHub Pages runs Jekyll on a branch that has no configuration, too. A new repository's own files are no site. */
const PLAIN_PAGE =
  /^docs\/index\.(md|markdown)$|^(?!(readme|licen[cs]e|copying|contributing|changelog|code_of_conduct|security|notes|todo|agents|claude)\b)[^/]+\.(md|markdown)$/i;

/** The site generator whose source `paths` are, at the top of the repository or one folder down. */
export function detectGenerator(paths: readonly string[]): GeneratorSource | undefined {
  for (const isNested of [false, true]) {
    for (const [name, file, beside] of SIGNS) {
      const evidence = paths.find((path) => {
        const start = isNested ? path.indexOf('/') + 1 : 0;
        if (!file.test(path.slice(start))) return false;
        const folder = beside && posix.join(path.slice(0, start), beside, '/');
        return !folder || paths.some((other) => other.startsWith(folder));
      });
      if (evidence) return { name, evidence };
    }
  }
  // A host would serve synd's index.html in place of these.
  if (paths.includes('index.php')) return { name: 'PHP', evidence: 'index.php' };
  if (paths.includes('index.htm')) return { name: 'plain HTML', evidence: 'index.htm' };
  const pages = paths.filter((path) => PLAIN_PAGE.test(path));
  const evidence = pages.find((path) => /index\./.test(path) || paths.includes('CNAME'));
  return evidence ? { name: 'Jekyll', evidence } : undefined;
}
