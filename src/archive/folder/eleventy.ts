import { existsSync, readFileSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { type Fields, textFieldsOf } from '../../markdown/front-matter.js';
import { covers, foldersAbove, mapOf, once, type Rules } from './rules.js';
import type { GeneratorSite } from './site.js';

export function eleventyRules({ root }: GeneratorSite): (name: string) => Rules {
  const exists = once((name) => existsSync(join(root, name)));
  const textOf = (name: string): string => readFileSync(join(root, name), 'utf8').replace(/^\uFEFF/, '');
  const globsIn = once((name) =>
    textOf(name)
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => /^[^#!]/.test(line)),
  );
  const dataIn = once((name): Fields | null => {
    try {
      const { eleventyComputed, ...values } = mapOf(JSON.parse(textOf(name)));
      return textFieldsOf({ ...values, ...mapOf(eleventyComputed) });
    } catch {
      return null;
    }
  });
  const mayHide = once((script) => /\b(draft|published|private)\b|permalink[\s\S]*\bfalse\b/.test(textOf(script)));

  return (name) => {
    const folders = foldersAbove(name);
    const stems = [
      name.replace(/\.\w+$/, ''),
      ...folders.map((folder) => posix.join(folder, basename(folder || root))),
    ];
    const beside = (...endings: string[]): string[] =>
      stems.flatMap((stem) => endings.map((ending) => stem + ending)).filter(exists);
    const data = beside('.11tydata.json', '.json');
    const scripts = beside('.11tydata.js', '.11tydata.cjs', '.11tydata.mjs');
    const ignoring = [...folders.map((folder) => posix.join(folder, '.eleventyignore')), '.gitignore'].find(
      (file) => exists(file) && globsIn(file).some((glob) => covers(posix.join(posix.dirname(file), glob), name)),
    );
    const doubtful = data.find((file) => !dataIn(file)) ?? scripts.find(mayHide);
    return {
      defaults: data.map((from) => ({ from, fields: dataIn(from) ?? new Map() })),
      hidden: (ignoring && `${ignoring} covers it`) ?? (doubtful && `${doubtful} may hide it, and synd cannot tell`),
      warning: scripts[0] && `${scripts[0]} is JavaScript, which synd does not run. Check the status and the address.`,
    };
  };
}
