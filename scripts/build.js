import { ensureBuilt } from './lib/build.js';
import { ensureInstalled } from './lib/install.js';
import { orExit } from './lib/run.js';

await orExit(async () => {
  await ensureInstalled();
  await ensureBuilt({ force: true });
});
