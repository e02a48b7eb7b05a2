import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatIdentity, identify, isRunning, parseIdentity, signalIfAlive } from './process-identity.js';

const START_TIMEOUT_MS = 120_000;
const STOP_TIMEOUT_MS = 20_000;
const OUTPUT_LINES_KEPT = 12;

// The shell becomes the server, and leaves a watcher that interrupts it when our end of the pipe closes, which
// happens even on `kill -9`. The watcher keeps the process group alive, so the pid cannot be reused under it.
const STOP_WITH_PARENT = 'exec 3<&0; (read -r _ <&3; kill -INT $$) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-';

export interface ServerCommand {
  name: string;
  program: string;
  args: string[];
  options: { cwd: string; env: NodeJS.ProcessEnv; uid?: number; gid?: number };
  /** Where the process is recorded for `stopOrphan`. */
  pidFile: string;
  /** The line of output by which the server says that it is ready. */
  ready: RegExp;
}

export interface ServerProcess {
  /** Resolves with how the process ended. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

/** Starts a server that stops on SIGINT, and waits until it is ready. */
export async function launchServer(command: ServerCommand): Promise<ServerProcess> {
  const { name, program, args, options, pidFile } = command;
  // Detached, so that the terminal's Ctrl-C reaches only us and the servers stop in order.
  const child = spawn('/bin/sh', ['-c', STOP_WITH_PARENT, name, program, ...args], { ...options, detached: true });
  const ended = new Promise<string>((resolve) => {
    child.once('error', (error) => resolve(error.message));
    child.once('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
  });
  const outputClosed = new Promise((resolve) => child.once('close', resolve));
  const output: string[] = [];
  const ready = new Promise<void>((resolve) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        if (output.push(line.slice(0, 500)) > OUTPUT_LINES_KEPT) output.shift();
        if (command.ready.test(line)) resolve();
      });
    }
  });
  const stop = async (): Promise<void> => {
    child.kill('SIGINT');
    const force = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await ended;
    clearTimeout(force);
  };

  try {
    const identity = child.pid && identify(child.pid);
    if (identity) writeFileSync(pidFile, formatIdentity(identity));
    const timedOut = sleep(START_TIMEOUT_MS, `not ready after ${START_TIMEOUT_MS / 1000} s`, { ref: false });
    const failure = await Promise.race([ready, ended, timedOut]);
    if (!failure) return { ended, stop };
    await Promise.race([outputClosed, sleep(1000)]);
    throw new Error([`${name} did not start (${failure}). It said:`, ...output].join('\n  '));
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Stops the server recorded in the file, if that very process still runs. */
export async function stopOrphan(pidFile: string): Promise<void> {
  const orphan = parseIdentity(await readFile(pidFile, 'utf8').catch(() => ''));
  if (!orphan) return;
  for (const signal of ['SIGINT', 'SIGKILL'] as const) {
    if (!isRunning(orphan)) return;
    signalIfAlive(orphan.pid, signal);
    signalIfAlive(orphan.pid, 'SIGCONT');
    const deadline = Date.now() + STOP_TIMEOUT_MS;
    while (isRunning(orphan) && Date.now() < deadline) await sleep(50);
  }
  if (isRunning(orphan))
    throw new Error(`An earlier server (pid ${orphan.pid}) will not stop. End it and start again.`);
}
