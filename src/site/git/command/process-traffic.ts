import { readdir, readFile, readlink } from 'node:fs/promises';

/** Byte counts by a name of their own: what each process has read and written, and what each socket has yet to send. */
export type Traffic = ReadonlyMap<string, number>;

const text = (path: string): Promise<string> => readFile(path, 'utf8').catch(() => '');
const names = (path: string): Promise<string[]> => readdir(path).catch(() => []);

/** The traffic of a process group, as Linux counts it. It is empty on other systems. */
export async function trafficOf(group: number): Promise<Traffic> {
  const traffic = new Map<string, number>();
  const sockets = new Set<string>();
  for (const pid of (await names('/proc')).filter((name) => /^\d+$/.test(name))) {
    if (/.*\) \S+ \d+ (\d+)/s.exec(await text(`/proc/${pid}/stat`))?.[1] !== String(group)) continue;
    for (const [, name, bytes] of (await text(`/proc/${pid}/io`)).matchAll(/^([rw]char): (\d+)$/gm)) {
      traffic.set(`${pid}/${name}`, Number(bytes));
    }
    for (const fd of await names(`/proc/${pid}/fd`)) sockets.add(await readlink(`/proc/${pid}/fd/${fd}`).catch(String));
  }
  for (const line of `${await text('/proc/net/tcp')}${await text('/proc/net/tcp6')}`.split('\n')) {
    const { 4: queues = '', 9: inode } = line.trim().split(/\s+/);
    if (sockets.has(`socket:[${inode}]`)) traffic.set(`socket/${inode}`, Number.parseInt(queues, 16));
  }
  return traffic;
}

export function bytesMoved(before: Traffic, after: Traffic): number {
  return [...after].reduce((sum, [name, bytes]) => sum + Math.abs(bytes - (before.get(name) ?? bytes)), 0);
}
