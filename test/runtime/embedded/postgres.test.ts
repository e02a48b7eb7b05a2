import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { startPostgres } from '../../../src/runtime/embedded/postgres.js';
import { identify, isRunning } from '../../../src/runtime/embedded/process-identity.js';
import { eventually } from '../../support/eventually.js';
import { bystander, callInOwnProcess, query, recordedProcess, temporaryFolder } from './support.js';

const SAVE_A_NOTE = `CREATE TABLE notes AS SELECT 'kept' AS note`;
const notes = (url: string) => query(url, 'SELECT note FROM notes');
const serverOf = (home: string) => recordedProcess(join(home, 'postgres/server.pid'));

async function start(home: string) {
  const lines: string[] = [];
  const postgres = await startPostgres({ home, log: (line) => lines.push(line) });
  onTestFinished(postgres.stop);
  return { ...postgres, lines };
}

it('runs two instances at once, never as root, each behind its own password', async () => {
  const home = join(temporaryFolder(), `it's a "home" $HOME é`);
  const [first, second] = await Promise.all([start(home), start(temporaryFolder())]);

  expect(statSync(join(home, 'postgres/data/postmaster.pid')).uid).toBeGreaterThan(0);
  expect(await query(second.url, 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
  const withOtherPassword = Object.assign(new URL(first.url), { password: new URL(second.url).password });
  await expect(query(withOtherPassword.href, 'SELECT 1')).rejects.toThrow('password authentication failed');
  expect(first.lines).toEqual([expect.stringContaining('Creating the database')]);
});

it('outlives Ctrl-C, stops when its parent is killed, and keeps its data', async () => {
  const home = temporaryFolder();
  const parent = await callInOwnProcess('postgres', 'startPostgres', { home });
  const server = serverOf(home);
  await parent.pressCtrlC();
  await query(parent.result.url, SAVE_A_NOTE);
  expect(serverOf(home)).toEqual(server);

  await parent.kill();
  await eventually(() => expect(isRunning(server)).toBe(false));
  expect(await notes((await start(home)).url)).toEqual([{ note: 'kept' }]);
});

it('stops a server that was left running', async () => {
  const home = temporaryFolder();
  const parent = await callInOwnProcess('postgres', 'startPostgres', { home });
  await query(parent.result.url, SAVE_A_NOTE);
  const orphan = serverOf(home);
  process.kill(parent.pid, 'SIGSTOP');

  const { url } = await start(home);
  expect(isRunning(orphan)).toBe(false);
  expect(await notes(url)).toEqual([{ note: 'kept' }]);
});

it('spares a process that reuses the pid of an earlier server', async () => {
  const home = temporaryFolder();
  const first = await start(home);
  await query(first.url, SAVE_A_NOTE);
  const postmasterFile = join(home, 'postgres/data/postmaster.pid');
  const postmaster = readFileSync(postmasterFile, 'utf8');
  await first.stop();
  const pid = bystander();
  writeFileSync(postmasterFile, postmaster.replace(/^\d+/, String(pid)));
  writeFileSync(join(home, 'postgres/server.pid'), `${pid}-${serverOf(home).started}`);

  expect(await notes((await start(home)).url)).toEqual([{ note: 'kept' }]);
  expect(identify(pid)).toBeDefined();
});

it('starts over after an interrupted initdb', async () => {
  const home = temporaryFolder();
  mkdirSync(join(home, 'postgres/initdb-abc123/base'), { recursive: true });
  writeFileSync(join(home, 'postgres/initdb-abc123/PG_VERSION'), '18\n');
  writeFileSync(join(home, 'postgres/initdb-abc123.password'), 'old');

  expect(await query((await start(home)).url, 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
  expect(readdirSync(join(home, 'postgres')).sort()).toEqual(['data', 'server.pid']);
});

it('comes back at the same address when it dies, but not once stopped', async () => {
  const home = temporaryFolder();
  const { url, lines, stop } = await start(home);
  await query(url, SAVE_A_NOTE);
  process.kill(serverOf(home).pid, 'SIGKILL');

  await eventually(() => expect(lines).toContain('Postgres is running again.'));
  expect(lines).toContain('Postgres stopped unexpectedly (SIGKILL). Restarting it.');
  expect(await notes(url)).toEqual([{ note: 'kept' }]);
  await stop();
  expect(isRunning(serverOf(home))).toBe(false);
});

it('says why it cannot start, and leaves the data alone', async () => {
  const home = temporaryFolder();
  await (await start(home)).stop();
  const version = join(home, 'postgres/data/PG_VERSION');
  writeFileSync(version, 'spoilt\n');

  await expect(start(home)).rejects.toThrow('is not a valid data directory');
  expect(readFileSync(version, 'utf8')).toBe('spoilt\n');
});
