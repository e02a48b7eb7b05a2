import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listFiles, mirror, readJson, replaceFile } from './files.js';
import { exclusively } from './lock.js';
import { root, run } from './run.js';

const INPUT_FOLDERS = ['src', 'scripts'];
const INPUT_FILES = ['package.json', 'package-lock.json', 'tsconfig.json'];
const DIST = join(root, 'dist');
const STAMP = join(DIST, '.build.json');

/**
 * Builds `dist`, the workflow bundle and the command manifest.
 * @param {{ force?: boolean }} [options] Without `force`, a build that is up to date is kept.
 * @returns {Promise<void>}
 */
export async function ensureBuilt({ force = false } = {}) {
  if (!force && isBuilt()) return;
  await exclusively('build', async () => {
    if (!force && isBuilt()) return;
    console.error('Building synd…');
    const inputs = hashInputs();
    rmSync(STAMP, { force: true });
    await compile();
    // In a process of its own, so that a server started from this one does not carry the bundler.
    await run('Bundling', [process.execPath, 'scripts/lib/bundle.js']);
    const outputs = [...listFiles(DIST).map((file) => `dist/${file}`), 'oclif.manifest.json'];
    replaceFile(STAMP, JSON.stringify({ inputs, outputs }));
  });
}

/** @returns {Promise<void>} */
async function compile() {
  const staging = mkdtempSync(join(tmpdir(), 'synd-dist-'));
  try {
    // Checking types is the job of `npm run typecheck`.
    await run('Compiling', [process.execPath, 'node_modules/.bin/tsc', '--noCheck', '--outDir', staging]);
    mirror(staging, DIST, ['workflow-bundle.js']);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** @returns {boolean} */
function isBuilt() {
  /** @type {{ inputs: string, outputs: string[] } | undefined} */
  const stamp = readJson(STAMP);
  return stamp?.inputs === hashInputs() && stamp.outputs.every((file) => existsSync(join(root, file)));
}

/** @returns {string} */
function hashInputs() {
  const sources = INPUT_FOLDERS.flatMap((folder) => listFiles(join(root, folder)).map((file) => join(folder, file)));
  const hash = createHash('sha256');
  for (const file of [...INPUT_FILES, ...sources].filter((file) => existsSync(join(root, file)))) {
    hash.update(`${file}\0`).update(readFileSync(join(root, file)));
  }
  return hash.digest('hex');
}
