import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { forPostgres15, handOver, inDataFolder, postgresAccount } from '../../src/runtime/embedded/postgres-account.js';
import { temporaryFolder } from '../runtime/embedded/support.js';
import { runCli } from '../support/cli.js';
import { spawnServer } from '../support/server-process.js';
import { temporalAddress } from '../support/temporal.js';

const DEBIAN = '/usr/lib/postgresql';

it("moves posts out of a data folder of Debian's Postgres, by the steps that it prints", async () => {
  const [major] = readdirSync(DEBIAN).sort();
  const binaries = join(DEBIAN, major, 'bin');
  const home = temporaryFolder();
  const data = join(home, 'postgres/data');
  mkdirSync(data, { recursive: true });
  await handOver(data, postgresAccount());
  const { args, options } = inDataFolder(data, postgresAccount());
  const flags = ['--username=synd', '--auth=trust', '--encoding=UTF8', '--no-sync'];
  const initdb = forPostgres15(join(binaries, 'initdb'), [...args, ...flags]);
  execFileSync(initdb.program, initdb.args, options);
  writeFileSync(join(data, 'synd-password'), 'unused');

  const env = {
    SYND_HOME: home,
    XDG_CONFIG_HOME: home,
    TEMPORAL_ADDRESS: temporalAddress(),
    PORT: '0',
    SYND_SITE_PORT: '0',
  };
  const synd = (...words: string[]) => runCli(words, { env, cwd: home });
  const serve = async (more = {}) => {
    const server = await spawnServer({ ...env, ...more });
    onTestFinished(async () => void (await server.kill()));
    return server;
  };
  const listing = () => execFileSync('find', [data, '-printf', '%p %s %m %u %C@\n'], { encoding: 'utf8' });

  const before = listing();
  expect(await synd('serve')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`SYND_POSTGRES_BIN=${binaries} synd serve`),
  });
  expect(listing()).toBe(before);

  const old = await serve({ SYND_POSTGRES_BIN: binaries });
  const { id } = JSON.parse((await synd('post', 'Written on the old Postgres', '--json')).stdout);
  expect((await synd('backup', 'posts.synd')).code).toBe(0);
  await old.kill();
  renameSync(join(home, 'postgres'), join(home, 'postgres.old'));
  const fresh = await serve();
  expect((await synd('backup', 'restore', 'posts.synd')).code).toBe(0);
  expect((await synd('show', id)).stdout).toContain('Written on the old Postgres');
  await fresh.kill();
});
