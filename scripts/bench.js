import { parseArgs } from 'node:util';
import { runBench } from '../bench/index.js';
import { ensureBuilt } from './lib/build.js';
import { orExit } from './lib/run.js';

await orExit(async () => {
  const { values } = parseArgs({ options: { only: { type: 'string', multiple: true } } });
  await ensureBuilt();
  await runBench(values.only?.flatMap((names) => names.split(',')));
});
