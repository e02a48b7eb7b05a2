import { installGenerators } from '../test/support/generators/install.js';
import { ensureBuilt } from './lib/build.js';
import { ensureInstalled } from './lib/install.js';
import { orExit, run } from './lib/run.js';

await orExit(async () => {
  await ensureInstalled();
  await ensureBuilt();
  await run('Installing the Bluesky test server', [process.execPath, 'test/support/pds/install.js']);
  if (process.argv.some((word) => word.startsWith('--generator'))) await installGenerators();
  await run('The crash run', [process.execPath, 'chaos/start.js', ...process.argv.slice(2)], { stdio: 'inherit' });
});
