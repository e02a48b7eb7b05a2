import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { expect, it, onTestFinished } from 'vitest';
import { isRunning } from '../../../src/runtime/embedded/process-identity.js';
import { startTemporal } from '../../../src/runtime/embedded/temporal.js';
import { eventually } from '../../support/eventually.js';
import { callInOwnProcess, recordedProcess, temporaryFolder } from './support.js';

const binary = process.env.SYND_TEMPORAL_BIN;
const serverOf = (home: string) => recordedProcess(join(home, 'temporal.pid'));

async function start(home: string) {
  const lines: string[] = [];
  const temporal = await startTemporal({ home, binary, log: (line) => lines.push(line) });
  onTestFinished(temporal.stop);
  return { ...temporal, lines };
}

async function withClient<T>(address: string, use: (client: Client) => Promise<T>) {
  const connection = await Connection.connect({ address });
  return use(new Client({ connection })).finally(() => connection.close());
}

const startRun = (address: string) =>
  withClient(address, (client) => client.workflow.start('wait', { workflowId: 'run', taskQueue: 'nobody' }));
const runStatus = (address: string) =>
  withClient(address, async (client) => (await client.workflow.getHandle('run').describe()).status.name);

it('runs two separate instances at once, each with its web UI', async () => {
  const home = join(temporaryFolder(), `it's a "home" #1? 100% é`);
  const [first, second] = await Promise.all([start(home), start(temporaryFolder())]);

  await startRun(first.address);
  await expect(runStatus(second.address)).rejects.toThrow('not found');
  expect(readdirSync(join(home, 'temporal'))).toContainEqual(expect.stringMatching(/\.db-wal$/));
  for (const { uiUrl } of [first, second]) expect((await fetch(uiUrl)).status).toBe(200);
});

it('stops when its parent is killed, and keeps its runs', async () => {
  const home = temporaryFolder();
  const parent = await callInOwnProcess('temporal', 'startTemporal', { home, binary });
  await startRun(parent.result.address);
  await parent.kill();

  await eventually(() => expect(isRunning(serverOf(home))).toBe(false));
  expect(await runStatus((await start(home)).address)).toBe('RUNNING');
});

it('comes back at the same address when it dies, even with its folder deleted', async () => {
  const home = temporaryFolder();
  const { address, lines } = await start(home);
  rmSync(join(home, 'temporal'), { recursive: true });
  process.kill(serverOf(home).pid, 'SIGKILL');

  await eventually(() => expect(lines).toContain('Temporal is running again.'));
  await startRun(address);
  expect(await runStatus(address)).toBe('RUNNING');
});

it.each([
  ['corrupt', 'not a database'.repeat(1000)],
  ['empty', ''],
])('sets aside a database that is %s', async (_, content) => {
  const home = temporaryFolder();
  await (await start(home)).stop();
  const folder = join(home, 'temporal');
  for (const file of readdirSync(folder).filter((name) => name.includes('.db'))) {
    writeFileSync(join(folder, file), content);
  }

  const { address, lines } = await start(home);
  await startRun(address);
  expect(lines).toEqual([expect.stringContaining('.db.broken')]);
  expect(readdirSync(folder)).toContainEqual(expect.stringMatching(/\.db\.broken$/));
});
