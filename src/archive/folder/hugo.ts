import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimatch } from 'minimatch';
import { type Fields, switchField, textFieldsOf } from '../../markdown/front-matter.js';
import { splitMarkdownFile } from '../../markdown/markdown-file.js';
import { type Defaults, foldersAbove, listOf, mapOf, once, type Rules } from './rules.js';
import type { GeneratorSite } from './site.js';

const INDEX = /^_?index\.([\w-]+\.)?(md|markdown|mdown|html?|adoc|org|rst)$/;

export function hugoRules({ root, settings }: GeneratorSite): (name: string) => Rules {
  const indexesIn = once((folder) =>
    readdirSync([folder, folder.normalize('NFD')].map((form) => join(root, form)).find(existsSync) ?? root).filter(
      (file) => INDEX.test(file),
    ),
  );
  const fieldsIn = once((name): Fields | null => {
    try {
      return splitMarkdownFile(readFileSync(join(root, name)), name).fields;
    } catch {
      return null;
    }
  });
  return (name) => {
    if (!name.startsWith('content/')) return { defaults: [] };
    const indexes = foldersAbove(name)
      .filter(Boolean)
      .flatMap((folder) => indexesIn(folder).map((file) => `${folder}/${file}`));
    const lists = indexes.filter((index) => /\/_[^/]+$/.test(index));
    const isOwnIndex = (index: string): boolean => folderOf(index) === folderOf(name) && indexes.includes(name);
    const bundle = indexes.find(
      (index) => !lists.includes(index) && !isOwnIndex(index) && folderOf(index) !== 'content',
    );
    const unread = lists.find((list) => !fieldsIn(list));
    const draft = lists.find((list) => switchField(fieldsIn(list) ?? new Map(), 'draft'));
    const isIgnored = listOf(settings.ignorefiles).some((pattern) => matches(String(pattern), join(root, name)));
    return {
      defaults: [
        ...lists.flatMap((list) => cascaded(fieldsIn(list)?.get('cascade')?.value, list, name)),
        ...cascaded(settings.cascade, "Hugo's configuration", name),
      ],
      hidden:
        (bundle && `it is part of the bundle ${bundle}, and had no page of its own`) ??
        (unread && `${unread} cannot be read, and may hide it`) ??
        (draft && `its section, ${draft}, is a draft`) ??
        (isIgnored ? "ignoreFiles in Hugo's configuration covers it" : undefined),
    };
  };
}

const folderOf = (name: string): string => name.slice(0, name.lastIndexOf('/'));

/** A pattern that JavaScript cannot compile counts as a match, since Hugo's own engine might match it. */
function matches(pattern: string, path: string): boolean {
  try {
    return new RegExp(pattern).test(path);
  } catch {
    return true;
  }
}

/** A target's language and environment cannot be known here, and count as met. */
function cascaded(cascade: unknown, from: string, name: string): Defaults[] {
  const page = name.replace(/^content|(\/index)?(\.[a-z]{2})?\.\w+$/g, '');
  const fits = (glob: unknown, text: string): boolean =>
    // Hugo's ** crosses folders wherever it stands, so slashes are hidden from the matcher.
    typeof glob !== 'string' ||
    minimatch(
      glob.includes('**') ? text.replaceAll('/', ':') : text,
      glob.includes('**') ? glob.replaceAll('/', ':') : glob,
      {
        nocase: true,
      },
    );
  return listOf(cascade).flatMap((entry) => {
    const { target, _target, params, ...values } = mapOf(entry);
    const { path, kind } = mapOf(target ?? _target);
    const applies = fits(kind, 'page') && (fits(path, page) || fits(path, name.slice('content'.length)));
    return applies ? { from: `the cascade of ${from}`, fields: textFieldsOf({ ...mapOf(params), ...values }) } : [];
  });
}

/** Hugo drops punctuation where other generators put a hyphen, and keeps some of it. */
export function hugoPath(text: string): string {
  return text
    .replace(/[^\p{L}\p{Nd}\p{M}\s./_#+~@-]/gu, '')
    .trim()
    .replace(/\s*-\s*/g, '-')
    .replace(/\s+/g, '-');
}
