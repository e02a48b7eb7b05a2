import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from './files.js';
import { exclusively } from './lock.js';
import { root, run } from './run.js';

/** npm writes this file last, so an interrupted first install lacks it. */
const FINISHED_INSTALL = join(root, 'node_modules/.package-lock.json');

/**
 * Installs the locked dependencies, unless they are all there.
 * @returns {Promise<void>}
 */
export async function ensureInstalled() {
  requireSupportedNode();
  if (isInstalled()) return;
  await exclusively('install', async () => {
    if (isInstalled()) return;
    console.error('Installing dependencies. The first time, this takes a few minutes…');
    const verb = existsSync(FINISHED_INSTALL) ? ['install', '--no-save'] : ['ci'];
    const flags = ['--include=dev', '--include=optional', '--no-audit', '--no-fund'];
    // An npm that runs this script hands its own settings down.
    const here = ['--global=false', '--location=project', '--prefix', root];
    await run('Installing dependencies', ['npm', ...verb, ...flags, ...here]);
  });
}

/** @returns {boolean} */
function isInstalled() {
  if (!existsSync(FINISHED_INSTALL)) return false;
  /** @type {Record<string, { version: string, optional?: boolean }>} */
  const locked = readJson(join(root, 'package-lock.json'))?.packages ?? {};
  return Object.entries(locked).every(([path, { version, optional }]) => {
    const installed = readJson(join(root, path, 'package.json'));
    return path === '' || (installed ? installed.version.replace(/^v/, '') === version : optional);
  });
}

/** @returns {void} */
function requireSupportedNode() {
  const oldest = readJson(join(root, 'package.json')).engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    throw new Error(`synd needs Node ${oldest} or newer, and this is ${process.versions.node}. Upgrade Node.`);
  }
}
