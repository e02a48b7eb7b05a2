import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { SettingError } from '../../base/errors.js';
import { OLDEST_POSTGRES } from '../../base/oldest-postgres.js';
import type { Cluster } from './postgres-cluster.js';

/**
 * Postgres opens only data of its own major version. This chooses the programs for the cluster's data, and changes
 * nothing in it: synd's own where they fit, else `otherBinaries`, which is the setting SYND_POSTGRES_BIN.
 */
export async function chooseBinariesForData(
  cluster: Cluster,
  otherBinaries: string | undefined,
): Promise<Cluster & { major: number }> {
  const own = await majorOf(cluster);
  // If the version file is missing or damaged, Postgres itself reports that when it starts.
  const major = Number.parseInt(await readFile(join(cluster.data, 'PG_VERSION'), 'utf8').catch(() => ''), 10) || own;
  if (major === own) return { ...cluster, major };
  if (!otherBinaries || major < OLDEST_POSTGRES)
    throw new SettingError(versionMismatchMessage(cluster.data, major, own));

  const other = { ...cluster, binaries: otherBinaries };
  const found = await majorOf(other).catch(() => undefined);
  if (found === major) return { ...other, major };
  const holds = found
    ? `holds Postgres ${found}`
    : `has no program "postgres" that ${cluster.account ? 'the user "nobody"' : 'synd'} can run`;
  throw new SettingError(
    `SYND_POSTGRES_BIN must be the folder of Postgres ${major}'s programs, which made ${cluster.data}. ${otherBinaries} ${holds}.`,
  );
}

async function majorOf({ binaries, account }: Cluster): Promise<number> {
  const { stdout } = await promisify(execFile)(join(binaries, 'postgres'), ['--version'], { cwd: '/', ...account });
  return Number(/\d+/.exec(stdout)?.[0]);
}

function versionMismatchMessage(data: string, major: number, own: number): string {
  const cause = `${data} was made by Postgres ${major}, and this synd comes with Postgres ${own}, which cannot open it. Nothing in it was changed.`;
  if (major < OLDEST_POSTGRES) {
    return `${cause} synd needs ${OLDEST_POSTGRES} or newer. Upgrade the folder with pg_upgrade, or move it away to start with no posts.`;
  }
  const move = major > own ? 'If a newer synd made it, upgrade synd. Otherwise, to move' : 'To move';
  return [
    `${cause} ${move} your posts over:`,
    `  1. Install Postgres ${major}, and start synd with its programs. On Debian: SYND_POSTGRES_BIN=/usr/lib/postgresql/${major}/bin synd serve`,
    '  2. Run `synd backup posts.synd`, and stop synd.',
    `  3. Rename ${dirname(data)}, and keep it until you have seen your posts again.`,
    '  4. Start synd as usual, and run `synd backup restore posts.synd`.',
  ].join('\n');
}
