import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { startPostgres } from '../../../src/runtime/embedded/postgres.js';
import { temporaryFolder } from './support.js';

it.each([
  ['17', undefined, /made by Postgres 17.*SYND_POSTGRES_BIN=.*synd backup restore/s],
  ['99', undefined, /made by Postgres 99.*upgrade synd.*SYND_POSTGRES_BIN=/s],
  ['9.6', undefined, /made by Postgres 9.*pg_upgrade/],
  ['17', '/nowhere', /SYND_POSTGRES_BIN must be the folder of Postgres 17.*no program "postgres"/],
])('gives the way out for data of version %s, with SYND_POSTGRES_BIN %s', async (version, otherBinaries, advice) => {
  const home = temporaryFolder();
  const data = join(home, 'postgres/data');
  mkdirSync(data, { recursive: true });
  writeFileSync(join(data, 'PG_VERSION'), `${version}\n`);
  writeFileSync(join(data, 'postmaster.pid'), '');
  await expect(startPostgres({ home, log: () => {}, otherBinaries })).rejects.toThrow(advice);
  expect(readdirSync(data).sort()).toEqual(['PG_VERSION', 'postmaster.pid']);
});
