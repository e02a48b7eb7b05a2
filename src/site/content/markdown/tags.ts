import { DIALECTS, type Generator, JOINER } from './dialect.js';
import { frontMatterText } from './front-matter.js';

/** A tag's page is a folder, and an escaped name may be longer. */
const MAX_BYTES = 100;

/** Close to the slug at which Eleventy sites put a tag's page. */
const asciiSlug = (name: string): string =>
  (
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? []
  ).join('-');

/** Two pages at one address stop Eleventy's build, so a tag has to differ in its slug. It also names a collection. */
function forEleventy(tag: string): string {
  const spelled = tag.replace(/(?<=[\w+])\+/g, 'p').replace(/(?<=\w)#/g, 'sharp');
  const name = (spelled.match(/[\p{L}\p{M}\p{N}]+(?:-[\p{L}\p{M}\p{N}]+)*/gu) ?? []).join(' ');
  // Greek, Cyrillic and Arabic are spelled in Latin letters there. Other scripts leave an empty slug.
  const hasSlug = /[\d\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}]/u.test(name);
  return hasSlug && name !== 'all' && !(name in Object.prototype) ? name : '';
}

/** A tag as the generator can make a page for it, or '' if it cannot. */
function tagFor(tag: string, generator: Generator): string {
  // A slash leads out of the folder of tags, and a folder cannot have the name of the index beside it.
  let name = tag.replace(/[/\\]+|(?<=^(?:index|feed|atom|rss))\.(?=\w+$)/gi, '-');
  if (generator === 'astro') name = name.replace(/[#?%]/g, '');
  name = frontMatterText(generator === 'eleventy' ? forEleventy(tag) : name, generator);
  return /[\p{L}\p{N}]/u.test(name) && Buffer.byteLength(name) <= MAX_BYTES ? name : '';
}

/** Tags that differ only in case, accents or punctuation share a page. */
const spellingKey = (name: string): string =>
  (
    name
      .normalize('NFKD')
      .replace(/[\p{M}'’]/gu, '')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  ).join('-');

function asSpelledIn(siteTags: readonly string[], tag: string, name: string): string {
  if (!name || siteTags.includes(name)) return name;
  const key = spellingKey(name);
  return siteTags.find((each) => each === tag) ?? siteTags.find((each) => spellingKey(each) === key) ?? name;
}

/** A tag that is among `siteTags` in another spelling gets that one. */
export function frontMatterTags(
  tags: readonly string[],
  generator: Generator,
  siteTags: readonly string[] = [],
): string[] {
  const names = new Map<string, string>();
  for (const name of tags.map((tag) => asSpelledIn(siteTags, tag, tagFor(tag, generator)))) {
    const key = (generator === 'eleventy' && asciiSlug(name)) || name.toLowerCase();
    if (name && !names.has(key)) names.set(key, name);
  }
  return [...names.values()];
}

export function tagWarnings(tags: readonly string[], generator: Generator): string[] {
  const generatorName = DIALECTS[generator].name;
  return tags.flatMap((tag) => {
    const name = tagFor(tag, generator).replaceAll(JOINER, '');
    if (!name) return `${generatorName} cannot make a page for the tag "${tag}", so the post will not have it.`;
    return name === tag ? [] : `${generatorName} will get the tag "${tag}" as "${name}".`;
  });
}
