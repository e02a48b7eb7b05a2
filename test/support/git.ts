import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Runs git as the site's owner would, whatever this machine's settings. */
export function git(dir: string, ...args: string[]) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
  const owner = ['-c', 'user.name=Owner', '-c', 'user.email=owner@example.com'];
  return execFileSync('git', ['-C', dir, ...owner, ...args], { env, encoding: 'utf8', stdio: 'pipe' }).trimEnd();
}

export function createRemote(path: string, branch = 'main') {
  mkdirSync(path, { recursive: true });
  git(path, 'init', '--bare', `--initial-branch=${branch}`);
  return path;
}

export function remoteFiles(remote: string, ref = 'HEAD') {
  return git(remote, 'ls-tree', '-r', '-z', '--name-only', ref).split('\0').filter(Boolean);
}

export function remoteFile(remote: string, path: string, ref = 'HEAD') {
  return git(remote, 'show', `${ref}:${path}`);
}

export function commitFiles(checkout: string, files: Record<string, string>) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(checkout, path)), { recursive: true });
    writeFileSync(join(checkout, path), text);
  }
  git(checkout, 'add', '--', ...Object.keys(files));
  git(checkout, 'commit', '-m', 'Edit by hand');
  return git(checkout, 'rev-parse', 'HEAD');
}

/** Moves the remote ahead from another clone. */
export function pushFromElsewhere(remote: string, files: Record<string, string>) {
  const clone = mkdtempSync(join(tmpdir(), 'synd-clone-'));
  try {
    git(clone, 'clone', remote, '.');
    const commit = commitFiles(clone, files);
    git(clone, 'push', 'origin', 'HEAD');
    return commit;
  } finally {
    rmSync(clone, { recursive: true, force: true });
  }
}

/** Makes the remote reject every push, until the returned function is called. */
export function rejectPushes(remote: string, message = 'pushes are paused') {
  const hook = join(remote, 'hooks', 'pre-receive');
  mkdirSync(dirname(hook), { recursive: true });
  writeFileSync(hook, `#!/bin/sh\ncat >&2 <<'END'\n${message}\nEND\nexit 1\n`, { mode: 0o755 });
  return () => rmSync(hook);
}
