#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

if (['serve', 'worker'].includes(process.argv[2])) (await import('./small-heap.js')).restartWithSmallHeap();

const root = fileURLToPath(new URL('..', import.meta.url));
const entry = new URL('../dist/cli/index.js', import.meta.url);

if (existsSync(entry) && canResolve('@oclif/core')) {
  const { main } = await import(entry.href);
  await main(root, process.argv.slice(2));
} else {
  const error = `synd is not built yet. In ${root}, run \`npm install && npm run build\`, or \`npm start\`.`;
  if (process.argv.includes('--json')) console.log(JSON.stringify({ error, code: 'not_built' }));
  else console.error(error);
  process.exitCode = 1;
}

function canResolve(name) {
  try {
    return Boolean(import.meta.resolve(name));
  } catch {
    return false;
  }
}
