// Records what this version leaves behind, for later versions' tests to open. Run it once, at a release.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { ensureBuilt } from './lib/build.js';
import { readJson } from './lib/files.js';
import { ensureInstalled } from './lib/install.js';
import { orExit, root, run } from './lib/run.js';

const { version } = readJson(join(root, 'package.json'));
const target = join(root, 'test/upgrade/fixtures', version);

/** @returns {boolean} */
function isReleased() {
  const tags = spawnSync('git', ['tag', '--list', version, `v${version}`], { cwd: root, encoding: 'utf8' }).stdout;
  const isLater = (/** @type {string} */ other) => other.localeCompare(version, 'en', { numeric: true }) > 0;
  return Boolean(tags) || readdirSync(dirname(target)).some(isLater);
}

await orExit(async () => {
  if (existsSync(target) && isReleased()) {
    throw new Error(`${version} is released, so its fixtures stay as they are. Raise the version in package.json.`);
  }
  if (existsSync(target) && !process.argv.includes('--replace')) {
    throw new Error(`${version} is recorded already. Raise the version, or add "-- --replace" if nobody runs it yet.`);
  }
  await ensureInstalled();
  await ensureBuilt();
  await run('Installing the Bluesky test server', [process.execPath, 'test/support/pds/install.js']);
  const staging = mkdtempSync(join(tmpdir(), 'synd-record-'));
  try {
    const vitest = ['node_modules/.bin/vitest', 'run', '--config', 'test/upgrade/record/vitest.config.ts'];
    await run('Recording', [process.execPath, ...vitest], { env: { ...process.env, RECORD_INTO: staging } });
    rmSync(target, { recursive: true, force: true });
    cpSync(staging, target, { recursive: true });
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  console.log(`Recorded ${relative(root, target)}. Commit it.`);
});
