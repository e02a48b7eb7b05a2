// Usage: node scripts/check-imports.js [source folder]
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { listFiles } from './lib/files.js';
import { findImports } from './lib/find-imports.js';
import { DOES_IO, ROOMS, WRAPPED } from './lib/rooms.js';
import { root } from './lib/run.js';

/** @typedef {import('./lib/find-imports.js').Import & { target: string | undefined }} Import `target` is a file of synd's. */
/** @typedef {Map<string, Import[]>} Imports By file. */

/** @type {(path: string, room: string) => boolean} */
const isInside = (path, room) => `${path}/`.startsWith(`${room}/`);

/** @type {(file: string) => string | undefined} */
const roomOf = (file) =>
  Object.keys(ROOMS)
    .filter((room) => isInside(file, room))
    .sort((a, b) => b.length - a.length)[0];

/**
 * @param {string} file
 * @param {string} specifier
 * @returns {string | undefined}
 */
function targetOf(file, specifier) {
  if (specifier.startsWith('.')) return join(dirname(file), specifier).replace(/\.js$/, '.ts');
  return specifier.startsWith('synd/') ? `${specifier.slice('synd/'.length)}/index.ts` : undefined;
}

/**
 * @param {string} name The importer's room.
 * @param {Import} found
 * @returns {string | undefined} Why the import is not allowed.
 */
function objection(name, { specifier, kind, target }) {
  const room = ROOMS[name];
  if (room.sandboxed && kind !== 'type' && isBuiltin(specifier)) return `${name} may not import ${specifier}`;
  if (Object.hasOwn(WRAPPED, specifier) && WRAPPED[specifier] !== name)
    return `only ${WRAPPED[specifier]} may import ${specifier}`;
  /** @type {(rooms?: string[]) => boolean} */
  const isAmong = (rooms = []) => rooms.some((each) => isInside(target, each));
  if (!target || isAmong([name, ...room.imports])) return undefined;
  const other = target.startsWith('..') ? specifier : (roomOf(target) ?? dirname(target));
  if (isAmong(room.lazily))
    return kind === 'value' ? `${name} may use ${other} only through import() or "import type"` : undefined;
  if (isAmong(room.types)) return kind === 'type' ? undefined : `${name} may use ${other} only through "import type"`;
  return `${name} may not import ${other}`;
}

/**
 * @param {Imports} imports
 * @param {string} file
 * @param {Set<string>} seen
 * @returns {string[] | undefined} The files by which `file` loads a module that does I/O, and last that module.
 */
function wayToIo(imports, file, seen = new Set([file])) {
  for (const { specifier, kind, target } of imports.get(file) ?? []) {
    if (kind === 'type' || seen.has(target)) continue;
    if (DOES_IO.test(specifier)) return [specifier];
    const rest = target && wayToIo(imports, target, seen.add(target));
    if (rest) return [target, ...rest];
  }
  return undefined;
}

/**
 * Types count too: a reader cannot understand either file of a circle first.
 * @param {Imports} imports
 * @returns {string[]}
 */
function findCircles(imports) {
  const done = new Set();
  /** @type {(file: string, way: string[]) => string[]} */
  const visit = (file, way) => {
    if (way.includes(file))
      return [`${file}: imports in a circle: ${[...way.slice(way.indexOf(file)), file].join(' > ')}`];
    if (done.has(file)) return [];
    done.add(file);
    const targets = new Set((imports.get(file) ?? []).flatMap(({ target }) => target ?? []));
    return [...targets].flatMap((target) => visit(target, [...way, file]));
  };
  return [...imports.keys()].flatMap((file) => visit(file, []));
}

/**
 * @param {Imports} imports
 * @param {string} file
 * @returns {string[]}
 */
function check(imports, file) {
  const name = roomOf(file);
  if (!name) return [`${file}: is in no known room`];
  const problems = (imports.get(file) ?? []).flatMap((found) => {
    const reason = objection(name, found);
    return reason ? [`${file}:${found.line}: ${reason}`] : [];
  });
  const way = ROOMS[name].pure && wayToIo(imports, file);
  return way ? [...problems, `${file}: ${name} may do no I/O, but loads ${way.join(' > ')}`] : problems;
}

const folder = process.argv[2] ?? join(root, 'src');
const files = listFiles(folder).filter((file) => /\.[cm]?[jt]s$/.test(file));
/** @type {Imports} */
const imports = new Map(
  files.map((file) => [
    file,
    findImports(readFileSync(join(folder, file), 'utf8')).map((found) => ({
      ...found,
      target: targetOf(file, found.specifier),
    })),
  ]),
);
const problems = [...files.flatMap((file) => check(imports, file)), ...findCircles(imports)];
if (files.length === 0) problems.push(`${folder}: holds no source files`);
if (problems.length > 0) {
  console.error(`${problems.join('\n')}\nThe rules are in scripts/lib/rooms.js.`);
  process.exitCode = 1;
} else {
  console.log(`Imports run one way in ${files.length} files.`);
}
