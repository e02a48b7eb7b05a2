import { createHash, randomInt } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from './run.js';

const HEARTBEAT_MS = 2000;
/** A holder this quiet was killed, and its pid now belongs to another process. */
const ABANDONED_AFTER_MS = 60_000;

/**
 * Runs `work` while no other process does the same task in this checkout. Each process announces itself and only
 * then looks for others, so that two cannot both find nobody.
 * @param {string} task
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function exclusively(task, work) {
  const checkout = createHash('sha256').update(`${process.getuid?.()}:${root}`).digest('hex').slice(0, 16);
  const folder = join(tmpdir(), `synd-${task}-${checkout}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const own = join(folder, String(process.pid));
  const announce = () => writeFileSync(own, String(Date.now()));

  for (let attempt = 0; ; attempt++) {
    announce();
    if (!readdirSync(folder).some((pid) => Number(pid) !== process.pid && isHolding(folder, pid))) break;
    rmSync(own);
    if (attempt === 3) console.error(`Waiting for another ${task} to finish…`);
    await sleep(randomInt(50, 400));
  }
  const heartbeat = setInterval(announce, HEARTBEAT_MS);
  try {
    await work();
  } finally {
    clearInterval(heartbeat);
    rmSync(own, { force: true });
  }
}

/**
 * @param {string} folder
 * @param {string} pid
 * @returns {boolean}
 */
function isHolding(folder, pid) {
  try {
    process.kill(Number(pid), 0);
    return Date.now() - statSync(join(folder, pid)).mtimeMs < ABANDONED_AFTER_MS;
  } catch {
    return false;
  }
}
