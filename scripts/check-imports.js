// Usage: node scripts/check-imports.js [source folder]
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { listFiles } from './lib/files.js';
import { ROOMS } from './lib/rooms.js';
import { root } from './lib/run.js';

/** @typedef {{ specifier: string, kind: 'value' | 'type' | 'dynamic', line: number }} Import */

const COMMENT_LINES = /^[ \t]*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gm;
// `import { type A }` still loads the module, so only `import type` counts as taking types.
const STATIC_IMPORT = /^(?:import|export)\s+(?<type>type\s)?(?:[\w\s{},*$]+?\bfrom\s*)?['"](?<specifier>[^'"]+)['"]/gm;
const DYNAMIC_IMPORT = /\bimport\(\s*['"`](?<specifier>[^'"`]+)['"`]/g;

/**
 * @param {string} source
 * @returns {Import[]}
 */
function findImports(source) {
  const code = source.replace(COMMENT_LINES, (comment) => comment.replace(/[^\n]/g, ''));
  /** @type {(match: RegExpExecArray, kind: Import['kind']) => Import} */
  const toImport = (match, kind) => ({
    specifier: match.groups?.specifier ?? '',
    kind,
    line: code.slice(0, match.index).split('\n').length,
  });
  return [
    ...[...code.matchAll(STATIC_IMPORT)].map((match) => toImport(match, match.groups?.type ? 'type' : 'value')),
    ...[...code.matchAll(DYNAMIC_IMPORT)].map((match) => toImport(match, 'dynamic')),
  ];
}

/**
 * @param {string} file
 * @param {Import} found
 * @returns {string | undefined} Why the import is not allowed.
 */
function objection(file, { specifier, kind }) {
  const [name] = file.split(sep);
  const room = ROOMS[name];
  if (room.sandboxed && kind !== 'type' && isBuiltin(specifier)) return `${name} may not import ${specifier}`;

  const target = specifier.startsWith('.')
    ? join(dirname(file), specifier).split(sep)[0]
    : /^synd\/([^/]+)/.exec(specifier)?.[1];
  if (!target || target === name || room.imports.includes(target)) return undefined;
  if (room.lazily?.includes(target)) {
    return kind === 'value' ? `${name} may use ${target} only through import() or "import type"` : undefined;
  }
  if (room.types?.includes(target)) {
    return kind === 'type' ? undefined : `${name} may use ${target} only through "import type"`;
  }
  return `${name} may not import ${target === '..' ? specifier : target}`;
}

/**
 * @param {string} folder
 * @param {string} file
 * @returns {string[]}
 */
function check(folder, file) {
  if (!Object.hasOwn(ROOMS, file.split(sep)[0])) return [`${file}: is in no known room`];
  return findImports(readFileSync(join(folder, file), 'utf8')).flatMap((found) => {
    const reason = objection(file, found);
    return reason ? [`${file}:${found.line}: ${reason}`] : [];
  });
}

const folder = process.argv[2] ?? join(root, 'src');
const files = listFiles(folder).filter((file) => /\.[cm]?[jt]s$/.test(file));
const problems = files.length > 0 ? files.flatMap((file) => check(folder, file)) : [`${folder}: holds no source files`];
if (problems.length > 0) {
  console.error(`${problems.join('\n')}\nThe rules are in scripts/lib/rooms.js.`);
  process.exitCode = 1;
} else {
  console.log(`Imports run one way in ${files.length} files.`);
}
