/** @typedef {{ specifier: string, kind: 'value' | 'type' | 'dynamic', line: number }} Import */

const COMMENT_LINES = /^[ \t]*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gm;
// `import { type A }` still loads the module, so only `import type` counts as taking types.
const STATIC_IMPORT = /^(?:import|export)\s+(?<type>type\s)?(?:[\w\s{},*$]+?\bfrom\s*)?['"](?<specifier>[^'"]+)['"]/gm;
const DYNAMIC_IMPORT = /\bimport\(\s*['"`](?<specifier>[^'"`]+)['"`]/g;

/**
 * @param {string} source
 * @returns {Import[]}
 */
export function findImports(source) {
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
