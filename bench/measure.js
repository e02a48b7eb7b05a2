import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

const { PATH, HOME, XDG_CACHE_HOME } = process.env;
/** Leaves out the caller's synd settings, and NODE_EXTRA_CA_CERTS, which slows every start of Node. */
export const PLAIN_ENV = { PATH, HOME, XDG_CACHE_HOME };
const PATIENCE_MS = 180_000;
const CALM = { windowMs: 1000, cpuMs: 50 };

/** @type {(command: string[], options?: import('node:child_process').ExecFileOptions) => Promise<string>} */
export const exec = async ([program, ...args], options) =>
  String((await promisify(execFile)(program, args, { env: PLAIN_ENV, maxBuffer: 2 ** 28, ...options })).stdout);

/** @type {(work: () => Promise<unknown>) => Promise<number>} */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** @type {(values: number[]) => number} */
export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** @type {(pairs: number[][]) => [number, number]} */
export const medians = (pairs) => [0, 1].map((side) => median(pairs.map((pair) => pair[side])));

/** @type {<T>(times: number, work: () => Promise<T>) => Promise<T[]>} */
export async function repeat(times, work) {
  const results = [];
  while (results.length < times) results.push(await work());
  return results;
}

/** @type {(what: string, everyMs: number, isDone: () => unknown) => Promise<void>} */
export async function until(what, everyMs, isDone) {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await isDone())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(everyMs);
  }
}

/** @type {(ms: number) => string} */
const duration = (ms) => (ms < 1000 ? `${Number(ms.toPrecision(3))} ms` : `${(ms / 1000).toFixed(2)} s`);

/** @type {(name: string, ms: number, baseMs: number, most?: number) => import('./index.js').Result} */
export const ratio = (name, ms, baseMs, most) => ({
  name,
  value: ms / baseMs,
  most,
  detail: `${duration(ms)} / ${duration(baseMs)}`,
});

/** @type {(pid: number | string, file: string) => string} */
function proc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** @type {(pid: number | string) => number[]} The fields of `stat`, from the state on. */
const stat = (pid) => proc(pid, 'stat').split(') ').at(-1).split(' ').map(Number);

/** @type {(root: number) => number[]} A process and all that descend from it. */
export function family(root) {
  const parents = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? [[Number(name), stat(name)[1]]] : []));
  const found = [root];
  for (const pid of found) found.push(...parents.filter(([, parent]) => parent === pid).map(([child]) => child));
  return found;
}

/** @type {(pid: number) => string} */
export const programOf = (pid) => proc(pid, 'comm').trim();

/** @type {(pid: number) => number} With its children that have ended. Linux counts in hundredths of a second. */
export const cpuMs = (pid) =>
  stat(pid)
    .slice(11, 15)
    .reduce((sum, ticks) => sum + ticks * 10, 0);

/** @type {(pid: number, file: string, field: string) => number} */
const megabytes = (pid, file, field) =>
  (Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(proc(pid, file))?.[1] ?? 0) * 1024) / 1e6;

/** @type {(pid: number) => number} */
export const pssMb = (pid) => megabytes(pid, 'smaps_rollup', 'Pss');

/** @type {(pid: number) => number} */
export const rssMb = (pid) => megabytes(pid, 'status', 'VmRSS');

/** @type {(pid: number) => number} */
export const peakRssMb = (pid) => megabytes(pid, 'status', 'VmHWM');

/** @typedef {{ ms: number, cpu: number }} Cost */

/** @type {(pids: number[]) => number} */
const cpuMsOf = (pids) => pids.reduce((sum, pid) => sum + cpuMs(pid), 0);

/** @type {() => Promise<void>} Waits for the last step's writes, garbage collection and vacuuming, which would be charged to the next. */
export async function calm() {
  await exec(['sync']);
  await until('an idle machine', 0, async () => {
    const before = cpuMsOf(family(process.pid));
    await sleep(CALM.windowMs);
    return cpuMsOf(family(process.pid)) - before <= CALM.cpuMs;
  });
}

/** @type {(work: () => Promise<unknown>, server?: number) => Promise<Cost>} `cpu` is of the commands that `work` runs, and of all under `server`. */
export async function cost(work, server) {
  const used = () => cpuMsOf([process.pid, ...(server ? family(server) : [])]);
  await calm();
  const before = used();
  return { ms: await timed(work), cpu: used() - before };
}

/**
 * A shared machine's speed drifts, so each round times both sides, one after the other.
 * @type {(name: string, rounds: [ms: number, baseMs: number][], most?: number) => import('./index.js').Result}
 */
export function medianRatio(name, rounds, most) {
  const sorted = rounds.map(([ms, baseMs]) => ratio(name, ms, baseMs, most)).sort((a, b) => a.value - b.value);
  const [low, high] = [sorted[0], sorted.at(-1)].map(({ value }) => Number(value.toPrecision(2)));
  const middle = sorted[Math.floor(sorted.length / 2)];
  return { ...middle, detail: `${middle.detail}; rounds from ${low}× to ${high}×` };
}

/** @type {() => () => number} The result gives the share of the CPU time wanted since, that a virtual machine's host withheld. */
export function watchSteal() {
  const read = () => {
    const [user, nice, system, , , irq, softirq, stolen] = readFileSync('/proc/stat', 'utf8').match(/\d+/g).map(Number);
    return { stolen, wanted: user + nice + system + irq + softirq + stolen };
  };
  const before = read();
  return () => {
    const now = read();
    return (now.stolen - before.stolen) / (now.wanted - before.wanted);
  };
}
