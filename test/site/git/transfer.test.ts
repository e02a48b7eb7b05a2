import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { collectWaits } from '../../../src/base/waits.js';
import { gitIn } from '../../../src/site/git/command/run-git.js';
import { eventually } from '../../support/eventually.js';
import { commitFiles, createRemote, git, rejectPushes } from '../../support/git.js';

const root = mkdtempSync(join(tmpdir(), 'synd-transfer-'));
const silent = createServer((socket) => socket.on('error', () => {}).resume());
await once(silent.listen(0, '127.0.0.1'), 'listening');
const SILENT = `127.0.0.1:${silent.address().port}`;
afterAll(() => {
  silent.close();
  rmSync(root, { recursive: true, force: true });
});

function repositories(bytes = 10) {
  const dir = mkdtempSync(join(root, 'pair-'));
  const checkout = join(dir, 'checkout');
  mkdirSync(checkout);
  git(checkout, 'init', '--initial-branch=main');
  const commit = commitFiles(checkout, { photo: randomBytes(bytes).toString('base64') });
  return { checkout, commit, remote: createRemote(join(dir, 'remote.git')), run: gitIn(checkout) };
}

/** Runs `script` in place of ssh. Its second argument is the remote's command. */
const ssh = (script: string) => ({ GIT_SSH_VARIANT: 'simple', GIT_SSH_COMMAND: `f() { ${script}; }; f` });

it.concurrent.each(
  [`git://${SILENT}/site`, `http://${SILENT}/site`, `https://${SILENT}/site`, 'localhost:site'].flatMap((url) => [
    [['ls-remote', url]],
    [['fetch', '--quiet', url]],
    [['clone', '--quiet', '--', url, 'copy']],
    [['push', '--quiet', url, 'main']],
  ]),
)('gives up on a silent remote: %j', async (args) => {
  const stalled = repositories().run(args, { timeoutMs: 500, env: ssh('sleep 60') });
  await expect(stalled).rejects.toThrow(new RegExp(`^git ${args[0]} (gave no answer|made no progress)`));
});

describe.concurrent('a push', () => {
  it('that stops half-way says how far it came, and is given up', async () => {
    const { run, remote } = repositories(500_000);
    const open = new Set();
    const env = ssh('{ dd bs=1 count=2000 2>/dev/null; sleep 60; } | sh -c "$2"');
    const push = collectWaits(open, () =>
      run(['push', '--quiet', `localhost:${remote}`, 'main'], { timeoutMs: 4000, env }),
    ).catch((error) => error);
    await eventually(() => expect([...open][0]().lastSaw).toMatch(/git said "Writing objects: +\d+%/));
    expect((await push).message).toMatch(/^git push made no progress for 4 seconds, after "Writing objects/);
    expect(open.size).toBe(0);
  });

  it('may outlast the limit while a buffer drains and git prints nothing', async () => {
    const { run, remote, commit } = repositories(40_000);
    const trickle = `const buffer = Buffer.alloc(600);
      for (let length; (length = fs.readSync(0, buffer)); ) {
        fs.writeSync(1, buffer, 0, length);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      }`;
    const env = { ...ssh(`"${process.execPath}" -e "$TRICKLE" | sh -c "$2"`), TRICKLE: trickle };
    await run(['push', '--quiet', `localhost:${remote}`, 'main'], { timeoutMs: 4000, env });
    expect(git(remote, 'rev-parse', 'main')).toBe(commit);
  });

  it("may outlast the limit while the remote's hook runs in silence", async () => {
    const { run, remote, commit } = repositories();
    git(remote, 'config', 'receive.keepAlive', '1');
    writeFileSync(join(remote, 'hooks/pre-receive'), '#!/bin/sh\nsleep 7\n', { mode: 0o755 });
    // The remote is in another process group, as it is on another machine.
    const daemon = createServer({ pauseOnConnect: true }, (socket) => {
      const args = ['daemon', '--inetd', '--export-all', '--enable=receive-pack', '--log-destination=none'];
      spawn('git', args, { stdio: [socket, socket, 'ignore'] }).on('exit', () => socket.destroy());
    });
    await once(daemon.listen(0, '127.0.0.1'), 'listening');
    const url = `git://127.0.0.1:${daemon.address().port}${remote}`;
    await run(['push', '--quiet', url, 'main'], { timeoutMs: 4000 }).finally(() => daemon.close());
    expect(git(remote, 'rev-parse', 'main')).toBe(commit);
  });

  it("that is refused gives the remote's reason, without git's progress", async () => {
    const { run, remote } = repositories();
    rejectPushes(remote);
    await expect(run(['push', '--quiet', remote, 'main'])).rejects.toThrow(
      /^git push failed: remote: pushes are paused/,
    );
  });
});
