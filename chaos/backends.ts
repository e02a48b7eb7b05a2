import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Connection, type WorkflowHandle } from '@temporalio/client';
import { isRunning, parseIdentity } from '../src/runtime/embedded/process-identity.js';
import type { World } from './world.js';

const PID_FILES = { Postgres: 'postgres/server.pid', Temporal: 'temporal.pid' };
export type Backend = keyof typeof PID_FILES;

/** Throws while it is down. The file holds the start time too, so a stale one cannot name a stranger. */
export function pidOf({ backendsHome }: World, backend: Backend): number {
  const identity = parseIdentity(readFileSync(join(backendsHome, PID_FILES[backend]), 'utf8'));
  if (!identity || !isRunning(identity)) throw new Error(`${backend} is not running.`);
  return identity.pid;
}

/** Goes straight to the post's run in Temporal, which has no login. */
export async function withRun<T>(world: World, id: string, work: (run: WorkflowHandle) => Promise<T>): Promise<T> {
  // Asked each time, since an embedded Temporal may come back on another port.
  const port = /--port\W(\d+)/.exec(commandLineOf(pidOf(world, 'Temporal')))?.[1];
  if (!port) throw new Error('Temporal has no port yet.');
  const connection = Connection.lazy({ address: `127.0.0.1:${port}` });
  try {
    const run = new Client({ connection }).workflow.getHandle(`post-${id}`);
    return await connection.withDeadline(Date.now() + 3000, () => work(run));
  } finally {
    await connection.close();
  }
}

function commandLineOf(pid: number): string {
  return process.platform === 'linux'
    ? readFileSync(`/proc/${pid}/cmdline`, 'utf8')
    : execFileSync('/bin/ps', ['-ww', '-o', 'args=', '-p', String(pid)], { encoding: 'utf8' });
}
