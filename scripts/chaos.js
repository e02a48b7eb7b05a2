import { ensureBuilt } from './lib/build.js';
import { ensureInstalled } from './lib/install.js';
import { orExit, run } from './lib/run.js';

await orExit(async () => {
  await ensureInstalled();
  await ensureBuilt();
  await run('Installing the Bluesky test server', [process.execPath, 'test/support/pds/install.js']);
  await run('The crash run', [process.execPath, 'chaos/start.js', ...process.argv.slice(2)], { stdio: 'inherit' });
});
