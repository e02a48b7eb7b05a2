// npm runs this after an install, and before it packs the project or installs it from git.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ensureBuilt } from './lib/build.js';
import { undoGlobalLinkToClone } from './lib/git-install.js';
import { ensureInstalled } from './lib/install.js';
import { orExit, root } from './lib/run.js';

await orExit(async () => {
  if (undoGlobalLinkToClone()) await ensureInstalled();
  if (!existsSync(join(root, 'node_modules/.bin/tsc'))) {
    // An install with --omit=dev has asked to go without the compiler.
    if (process.env.npm_command !== 'pack') return console.error('synd was not built. Run "npm run build".');
    await ensureInstalled();
  }
  await ensureBuilt();
});
