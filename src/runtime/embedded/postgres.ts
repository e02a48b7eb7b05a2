import { existsSync } from 'node:fs';
import { chmod, mkdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { claimPort, LOOPBACK } from './free-ports.js';
import { forPostgres15, handOver, inDataFolder, postgresAccount } from './postgres-account.js';
import { postgresBinaries } from './postgres-binaries.js';
import { type Cluster, createCluster, POSTGRES_USER, readPassword } from './postgres-cluster.js';
import { chooseBinariesForData } from './postgres-version.js';
import { launchServer, type ServerProcess, stopOrphan } from './server-process.js';
import { type Log, supervise } from './supervise.js';

const USUAL_PORT = 8096;
const OLD_BACKENDS_TIMEOUT_MS = 30_000;
const SERVER_SETTINGS = [
  `listen_addresses=${LOOPBACK}`,
  'unix_socket_directories=',
  'shared_buffers=32MB',
  'maintenance_work_mem=16MB',
  'min_wal_size=32MB',
  'max_wal_size=256MB',
  'jit=off',
];

export interface PostgresOptions {
  home: string;
  log: Log;
  /** The setting SYND_POSTGRES_BIN. */
  otherBinaries?: string | undefined;
}

export interface EmbeddedPostgres {
  /** Holds the password: keep it out of logs. */
  url: string;
  stop(): Promise<void>;
}

/** Runs Postgres with its data in `home/postgres`. The caller holds the lock on `home`. */
export async function startPostgres({ home, log, otherBinaries }: PostgresOptions): Promise<EmbeddedPostgres> {
  const folder = resolve(home, 'postgres');
  const pidFile = join(folder, 'server.pid');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await stopOrphan(pidFile);

  const account = postgresAccount();
  const binaries = await postgresBinaries({ forAnyUser: account !== undefined });
  const cluster = await chooseBinariesForData({ data: join(folder, 'data'), binaries, account }, otherBinaries);
  if (!existsSync(cluster.data)) {
    log(`Creating the database in ${folder} (first start only)…`);
    await createCluster(cluster);
  }
  const password = await readPassword(cluster.data);
  await handOver(cluster.data, account);
  await chmod(cluster.data, 0o700);

  const { port, release } = await claimPort(USUAL_PORT);
  try {
    const server = await supervise('Postgres', log, () => launch(cluster, port, pidFile));
    return {
      url: `postgres://${POSTGRES_USER}:${password}@${LOOPBACK}:${port}/postgres`,
      stop: () => server.stop().finally(release),
    };
  } catch (error) {
    release();
    throw error;
  }
}

async function launch(
  { data, binaries, account, major }: Cluster & { major: number },
  port: number,
  pidFile: string,
): Promise<ServerProcess> {
  const { args, options } = inDataFolder(data, account);
  // Postgres 18 would otherwise start processes for I/O. Earlier versions refuse the setting.
  const settings = major >= 18 ? [...SERVER_SETTINGS, 'io_method=sync'] : SERVER_SETTINGS;
  const program = join(binaries, 'postgres');
  const allArgs = [...args, '-p', String(port), ...settings.flatMap((setting) => ['-c', setting])];
  const deadline = Date.now() + OLD_BACKENDS_TIMEOUT_MS;
  for (;;) {
    // Our last server has ended, but Postgres would take a zombie or a reused pid for it. Its check of shared
    // memory still keeps it off data that another Postgres process has open.
    await rm(join(data, 'postmaster.pid'), { force: true });
    try {
      return await launchServer({
        name: 'Postgres',
        ...(major === 15 ? forPostgres15(program, allArgs) : { program, args: allArgs }),
        options,
        pidFile,
        ready: /database system is ready to accept connections/,
      });
    } catch (error) {
      const oldBackendsRemain = /shared memory block .* is still in use/.test((error as Error).message);
      if (!oldBackendsRemain || Date.now() > deadline) throw error;
      await sleep(250);
    }
  }
}
