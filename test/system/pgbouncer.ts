import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { postgresAccount } from '../../src/runtime/embedded/postgres-account.js';
import { temporaryFolder } from '../runtime/embedded/support.js';
import { eventually } from '../support/eventually.js';
import { freePort } from '../support/ports.js';

/** Debian's PgBouncer in front of a database, until the test ends. Resolves to the address through it. */
export async function startPgBouncer(databaseUrl: string, settings: Record<string, string | number>) {
  const { hostname, port, username, password, pathname } = new URL(databaseUrl);
  const listenPort = await freePort();
  const all = { listen_addr: '127.0.0.1', listen_port: listenPort, unix_socket_dir: '', auth_type: 'any', ...settings };
  const folder = temporaryFolder();
  chmodSync(folder, 0o755);
  const lines = [
    '[databases]',
    `${pathname.slice(1)} = host=${hostname} port=${port} user=${username} password=${password}`,
    '[pgbouncer]',
    ...Object.entries(all).map(([name, value]) => `${name} = ${value}`),
  ];
  writeFileSync(join(folder, 'pgbouncer.ini'), `${lines.join('\n')}\n`, { mode: 0o644 });

  // Like Postgres, it refuses to run as root.
  const child = spawn('/usr/sbin/pgbouncer', ['pgbouncer.ini'], { cwd: folder, ...postgresAccount() });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  onTestFinished(async () => void (await Promise.all([exited, child.kill('SIGKILL')])));
  let output = '';
  child.stderr.on('data', (chunk) => (output += chunk));
  await eventually(() => output.includes('process up') || Promise.reject(new Error(output)));
  return Object.assign(new URL(databaseUrl), { port: listenPort }).href;
}
