import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { restartWithSmallHeap } from '../bin/small-heap.js';
import { ensureBuilt } from './lib/build.js';
import { ensureInstalled } from './lib/install.js';
import { orExit, root } from './lib/run.js';

/**
 * npm passes on the signals it can catch. When it is killed outright, all we see is a new parent.
 * @returns {void}
 */
function stopWithNpm() {
  const npm = process.ppid;
  const watch = setInterval(() => {
    if (process.ppid === npm) return;
    clearInterval(watch);
    process.kill(process.pid, 'SIGTERM');
  }, 250).unref();
}

restartWithSmallHeap();

const startedByNpm = process.env.npm_lifecycle_event === 'start';
if (startedByNpm) stopWithNpm();

await orExit(async () => {
  await ensureInstalled();
  await ensureBuilt();
});

// npm moves to the project's folder, but a relative path in a flag is meant from where the command was typed.
if (startedByNpm && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);

// The server runs in this very process, so that no wrapper can die and leave it behind.
const cli = join(root, 'bin/run.js');
process.argv.splice(1, 1, cli, 'serve');
await import(pathToFileURL(cli).href);
