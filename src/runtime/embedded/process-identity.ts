import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** A pid alone may be reused; with its start time it names one process for ever. */
export interface ProcessIdentity {
  pid: number;
  started: string;
}

/** Undefined when the process has ended, even if nobody has reaped it yet. */
export function identify(pid: number): ProcessIdentity | undefined {
  try {
    const { state, started } = process.platform === 'linux' ? askProc(pid) : askPs(pid);
    return state.startsWith('Z') ? undefined : { pid, started: started.replace(/\W/g, '') };
  } catch {
    return undefined;
  }
}

export function isRunning({ pid, started }: ProcessIdentity): boolean {
  return identify(pid)?.started === started;
}

/** The text is also a valid file name. */
export function formatIdentity({ pid, started }: ProcessIdentity): string {
  return `${pid}-${started}`;
}

export function parseIdentity(text: string): ProcessIdentity | undefined {
  const [, pid, started] = /^([1-9]\d*)-(\w+)/.exec(text) ?? [];
  return pid && started ? { pid: Number(pid), started } : undefined;
}

export function signalIfAlive(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}

function askProc(pid: number): { state: string; started: string } {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  // The fields after the program's name, which may itself hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
  return { state: fields[0] ?? '', started: `${fields[19]}_${boot}` };
}

function askPs(pid: number): { state: string; started: string } {
  const line = execFileSync('/bin/ps', ['-o', 'state=', '-o', 'lstart=', '-p', String(pid)], {
    encoding: 'utf8',
    env: { LC_ALL: 'C', TZ: 'UTC' },
  });
  const [state = '', ...started] = line.trim().split(/\s+/);
  return { state, started: started.join('_') };
}
