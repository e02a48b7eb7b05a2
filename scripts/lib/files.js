import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * @param {string} folder
 * @returns {string[]} Every file below the folder, relative to it and sorted.
 */
export function listFiles(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((entry) => statSync(join(folder, entry), { throwIfNoEntry: false })?.isFile())
    .sort();
}

/**
 * @param {string} file
 * @returns {any} Undefined when the file is missing or is not JSON.
 */
export function readJson(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

/**
 * Writes a file so that a reader sees the old content or the new, never a part.
 * @param {string} file
 * @param {string | Buffer} content
 * @returns {void}
 */
export function replaceFile(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.new`, content);
  renameSync(`${file}.new`, file);
}

/**
 * Makes `target` hold exactly the files of `source`, without a moment in which a running program finds it empty.
 * @param {string} source
 * @param {string} target
 * @param {string[]} spared Files that stay although `source` lacks them.
 * @returns {void}
 */
export function mirror(source, target, spared) {
  const files = listFiles(source);
  for (const file of files) replaceFile(join(target, file), readFileSync(join(source, file)));
  const wanted = new Set([...files, ...spared]);
  for (const file of listFiles(target)) if (!wanted.has(file)) rmSync(join(target, file));
}
