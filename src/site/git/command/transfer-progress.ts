import { beginWait, STALLED_MS } from '../../../base/waits.js';
import { redact } from '../remote-url.js';
import { bytesMoved, type Traffic, trafficOf } from './process-traffic.js';

/** The git commands that talk to a remote. */
export const TRANSFERS = ['push', 'fetch', 'clone', 'ls-remote'];

const SHORTEST_LIMIT_MS = 30_000;
/** This limit also holds while the connection is alive, so that a hook which never ends is given up. */
const LONGEST_LIMIT_MS = 10 * 60_000;
const LOOK_MS = 1000;
/** Until git reports something, fewer bytes than this between two looks are only ssh keeping its connection open. */
const KEEP_ALIVE_BYTES = 1024;
const PROGRESS_LINE =
  /^(remote: )?((Enumerating|Counting|Compressing|Writing|Receiving|Unpacking) objects|Resolving deltas|Checking connectivity|Delta compression|Total \d).*$/gm;

/**
 * By checkout, twice the longest silence of its last push. Some progress cannot be seen from here, such as a proxy
 * emptying its buffer, so a push that was given up gets longer the next time.
 */
const pushLimits = new Map<string, number>();

export interface Transfer {
  /** Call it whenever git writes something. */
  heard(stderr?: string): void;
  end(): void;
}

export function withProgress(verb: string, args: readonly string[]): string[] {
  if (verb === 'ls-remote') return [...args];
  const at = args.indexOf(verb) + 1;
  // A push reports progress even with --quiet. A fetch reports its bytes only when it is not quiet and keeps the pack whole.
  const rest = args.slice(at).filter((arg) => verb === 'push' || arg !== '--quiet');
  return ['-c', 'fetch.unpackLimit=1', ...args.slice(0, at), '--progress', ...rest];
}

export function withoutProgress(stderr: string): string {
  return stderr.replace(PROGRESS_LINE, '');
}

/**
 * Calls `giveUp` once the transfer has made no progress for its limit. Git prints nothing while the last buffers drain
 * or a hook runs, so the bytes that its processes move count too. A remote sends a few every five seconds during a hook.
 */
export function watchTransfer(
  { verb, cwd, pid, limitMs }: { verb: string; cwd: string; pid: number; limitMs: number | undefined },
  giveUp: (reason: string) => void,
): Transfer {
  const learns = verb === 'push' && limitMs === undefined;
  const limit = limitMs ?? Math.max(SHORTEST_LIMIT_MS, (learns && pushLimits.get(cwd)) || 0);
  let heardAt = performance.now();
  let movedAt = heardAt;
  let longestSilenceMs = 0;
  let said = '';
  let traffic: Traffic = new Map();
  let ended = false;

  const lastLine = (): string =>
    redact(said.split(/[\r\n]/).findLast((line) => /\S/.test(line)) ?? '')
      .trim()
      .slice(0, 200);
  const endWait = beginWait(() => {
    const silentMs = performance.now() - movedAt;
    const stalled = silentMs >= STALLED_MS;
    const saw = said ? `git said "${lastLine()}".` : 'The remote has not answered.';
    const isQuiet = said && performance.now() - heardAt > STALLED_MS;
    const still = stalled ? ` Nothing has moved for ${Math.round(silentMs / 1000)} seconds.` : '';
    return {
      for: `git ${verb} to end`,
      lastSaw: saw + (still || (isQuiet ? ' Bytes are still moving.' : '')),
      nextStep: stalled
        ? `Check the network and the site's remote. synd starts over after ${Math.round(limit / 1000)} seconds without progress.`
        : null,
      stalled,
    };
  });

  async function look(): Promise<void> {
    const before = traffic;
    traffic = performance.now() - heardAt > LOOK_MS / 2 ? await trafficOf(pid) : new Map();
    if (ended) return;
    const now = performance.now();
    if (bytesMoved(before, traffic) > (said ? 0 : KEEP_ALIVE_BYTES)) movedAt = now;
    longestSilenceMs = Math.max(longestSilenceMs, now - movedAt);
    const exceeded = now - movedAt >= limit ? limit : now - heardAt >= LONGEST_LIMIT_MS ? LONGEST_LIMIT_MS : 0;
    if (!exceeded) return void timer.refresh();
    // If ls-remote or fetch stalls as well, the remote is unreachable, so the next push needs no extra time.
    if (verb !== 'push') pushLimits.delete(cwd);
    const seconds = `${Math.round(exceeded / 100) / 10} seconds`;
    giveUp(said ? `made no progress for ${seconds}, after "${lastLine()}".` : `gave no answer in ${seconds}.`);
  }
  const timer = setTimeout(look, Math.min(LOOK_MS, limit));

  return {
    heard(stderr = '') {
      heardAt = movedAt = performance.now();
      said = (said + stderr).slice(-4000);
    },
    end() {
      if (ended) return;
      ended = true;
      clearTimeout(timer);
      endWait();
      if (learns) pushLimits.set(cwd, Math.min(Math.floor(longestSilenceMs / 1000) * 2000, LONGEST_LIMIT_MS));
    },
  };
}
