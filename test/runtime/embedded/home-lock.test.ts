import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lockHome } from '../../../src/runtime/embedded/home-lock.js';
import { bystander, callInOwnProcess, temporaryFolder } from './support.js';

it('refuses a second server by naming the first, until that is killed', async () => {
  const home = temporaryFolder();
  const first = await callInOwnProcess('home-lock', 'lockHome', home);
  await expect(lockHome(home)).rejects.toThrow(`Another synd server (pid ${first.pid}) is already using ${home}`);

  await first.kill();
  await (await lockHome(home)).release();
  expect(readdirSync(join(home, 'lock'))).toEqual([]);
});

it('is not blocked by a process that reuses the pid of a killed server', async () => {
  const home = temporaryFolder();
  mkdirSync(join(home, 'lock'));
  writeFileSync(join(home, 'lock', `${bystander()}-earlier.1`), '');
  await expect(lockHome(home)).resolves.toHaveProperty('release');
});

it('lets exactly one of several simultaneous starters in', async () => {
  const home = temporaryFolder();
  const outcomes = await Promise.allSettled([1, 2, 3].map(() => lockHome(home)));
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected', 'rejected']);
});
