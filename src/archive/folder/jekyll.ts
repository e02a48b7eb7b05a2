import { switchField, textFieldsOf } from '../../markdown/front-matter.js';
import { covers, listOf, mapOf, type Rules } from './rules.js';
import type { GeneratorSite } from './site.js';

/** The collection that holds the file, and the file's path within it. */
export function collectionOf({ settings }: GeneratorSite, name: string): { label: string; path: string } | undefined {
  const [, label, path] = /^_([^/]+)\/(.*)\.\w+$/.exec(inCollections(settings, name)) ?? [];
  const { collections } = settings;
  const labels = Array.isArray(collections) ? collections : Object.keys(mapOf(collections));
  return label && path && label !== 'posts' && labels.includes(label) ? { label, path } : undefined;
}

function inCollections(settings: GeneratorSite['settings'], name: string): string {
  const folder = `${String(settings.collections_dir ?? '').replace(/\/$/, '')}/`;
  return name.startsWith(folder) ? name.slice(folder.length) : name;
}

export function jekyllRules(site: GeneratorSite): (name: string) => Rules {
  const { settings } = site;
  return (name) => {
    const label = collectionOf(site, name)?.label;
    const type = label ?? /(?:^|\/)_(posts|drafts)\//.exec(name)?.[1] ?? 'pages';
    const scoped = listOf(settings.defaults).flatMap((entry) => {
      const { scope, values } = mapOf(entry);
      const path = String(mapOf(scope).path ?? '').replace(/^\.$|^\/$/, '');
      const wanted = mapOf(scope).type;
      const isInside = !path || covers(path, name) || covers(path, inCollections(settings, name));
      const applies = isInside && (!wanted || wanted === type || `${wanted}s` === type);
      return applies ? { rank: path.length * 2 + (wanted ? 1 : 0), fields: textFieldsOf(mapOf(values)) } : [];
    });
    // The longest path wins, then a type, then the later entry.
    const defaults = scoped.reverse().sort((a, b) => b.rank - a.rank);
    return {
      defaults: defaults.map(({ fields }) => ({ from: "a default in Jekyll's configuration", fields })),
      hidden: whyHidden(settings, name, label),
    };
  };
}

function whyHidden(settings: GeneratorSite['settings'], name: string, label: string | undefined): string | undefined {
  // In Jekyll's lists, * crosses folders.
  const isListed = (key: string): boolean =>
    listOf(settings[key])
      .map(String)
      .some(
        (entry) =>
          covers(entry, name) || (entry.includes('*') && covers(entry.replace(/[^/]*\*[^/]*$/, '**/$&'), name)),
      );
  if (isListed('exclude')) return "exclude in Jekyll's configuration covers it";
  if (label && !switchField(textFieldsOf(mapOf(mapOf(settings.collections)[label])), 'output'))
    return `its collection, ${label}, lacks output: true`;
  if (/(^|\/)_posts\//.test(name))
    return /\/\d{2,4}-\d\d?-\d\d?-[^/]*$/.test(name) ? undefined : 'Jekyll leaves out a post with no date in its name';
  const special = name
    .split('/')
    .find((part) => /^[_#~]/.test(part) && ![`_${label}`, '_drafts', settings.collections_dir].includes(part));
  return special && !isListed('include') ? `Jekyll leaves out ${special}, for its first character` : undefined;
}
