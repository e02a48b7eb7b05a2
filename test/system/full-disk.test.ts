import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { temporaryFolder } from '../runtime/embedded/support.js';
import { runCli } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { spawnServer } from '../support/server-process.js';
import { startSignal } from '../support/signal.js';

const DISK_MB = 200;
const FULL = expect.stringContaining('The disk is full');

it('says that the disk is full, repeats no notice, and goes on when there is room', async () => {
  const home = temporaryFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_MB}m`, 'tmpfs', home]);
  onTestFinished(() => void execFileSync('umount', ['--lazy', home]));
  const filler = join(home, 'filler');
  const fill = () => expect(() => writeFileSync(filler, Buffer.alloc((DISK_MB + 1) * 2 ** 20))).toThrow('ENOSPC');
  const signal = await startSignal();
  onTestFinished(signal.stop);
  const env = { ...signal.env, SYND_HOME: home, XDG_CONFIG_HOME: temporaryFolder(), PORT: '0', SYND_SITE_PORT: '0' };
  const synd = (...words: string[]) => runCli(words, { env });
  const json = async (...words: string[]) => JSON.parse((await synd(...words, '--json')).stdout);
  const diskFinding = async () => (await json('doctor')).checks.find(({ name }) => name === 'Disk');

  fill();
  expect(await synd('serve')).toMatchObject({ code: 1, stderr: FULL });
  expect(await diskFinding()).toMatchObject({ status: 'fault', detail: FULL });
  rmSync(filler);

  const server = await spawnServer(env);
  onTestFinished(async () => void (await server.kill()));
  const health = () => fetch(`${server.description.url}/health`);
  expect(await diskFinding()).toMatchObject({ status: 'warning' });

  // The disk fills between the sending of the notice and its record.
  signal.state.fault = () => {
    signal.state.fault = undefined;
    fill();
  };
  const { id } = await json('post', 'Written with room to spare');
  await eventually(() => expect(signal.about(id)).toHaveLength(1));
  const answer = await health();
  expect([answer.status, await answer.json()]).toMatchObject([503, { ok: false, error: FULL }]);
  expect(await synd('post', randomBytes(30_000).toString('base64'))).toMatchObject({ code: 1, stderr: FULL });
  expect(await diskFinding()).toMatchObject({ status: 'fault', detail: FULL });
  expect(server.output.stderr).toEqual(FULL);

  rmSync(filler);
  await eventually(async () => expect((await health()).status).toBe(200));
  await eventually(async () => expect((await json('show', id)).settled).toBe(true));
  expect(signal.about(id)).toHaveLength(1);
  expect(await json('approve', id, '--wait')).toMatchObject({ status: 'published' });
}, 240_000);
