import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { parseIdentity } from '../../../src/runtime/embedded/process-identity.js';

/** A folder of mode 0700, removed after whatever the test starts later has been stopped. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'synd-embedded-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

export function recordedProcess(pidFile: string) {
  const identity = parseIdentity(readFileSync(pidFile, 'utf8'));
  if (!identity) throw new Error(`${pidFile} names no process`);
  return identity;
}

export async function query(url: string, sql: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** Calls a built function of src/runtime/embedded in a process that can be killed, and returns its result. */
export async function callInOwnProcess(module: string, name: string, argument: unknown) {
  const url = new URL(`../../../dist/runtime/embedded/${module}.js`, import.meta.url);
  const script = `
    const { ${name} } = await import(${JSON.stringify(url)});
    const argument = JSON.parse(process.argv[1]);
    if (argument.home) argument.log = () => {};
    process.on('SIGINT', () => console.log('interrupted'));
    process.stdin.resume();
    console.log(JSON.stringify(await ${name}(argument).catch((error) => ({ error: error.message }))));`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, JSON.stringify(argument)], {
    stdio: ['pipe', 'pipe', 'inherit'],
    detached: true,
  });
  const exited = once(child, 'exit');
  const kill = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  onTestFinished(kill);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const result = JSON.parse((await lines.next()).value);
  const pid = child.pid as number;
  const pressCtrlC = async () => {
    process.kill(-pid, 'SIGINT');
    await lines.next();
  };
  return { pid, result, kill, pressCtrlC };
}

/** A process that has nothing to do with synd. */
export function bystander() {
  const child = spawn('sleep', ['600']);
  onTestFinished(() => void child.kill());
  return child.pid as number;
}
