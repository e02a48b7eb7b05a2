import { readHold } from '../archive/backup/hold-after-restore.js';
import { type Backups, createBackups } from '../archive/backup/index.js';
import { startBackgroundLoop } from '../base/background-loop.js';
import { redact } from '../site/git/remote-url.js';
import type { RuntimeContext } from './context.js';
import { ALL_MIGRATIONS } from './database/migrations.js';
import type { Closers } from './process/closers.js';
import { siteRemoteOf } from './setup/remote-probe.js';

const REFRESH_MS = 5000;

export interface ServerBackups {
  readonly backups: Backups;
  /** Use this only for display, since it can lag behind another process by a few seconds. */
  isOnHold(): boolean;
}

export async function openBackups(
  context: RuntimeContext,
  rebuildSite: () => Promise<unknown>,
  closers: Closers,
): Promise<ServerBackups> {
  const { pool, settings, logger } = context;
  let isOnHold = false;
  let changes = 0;
  const refreshHold = async (): Promise<void> => {
    const before = changes;
    const hold = await readHold(pool);
    if (before === changes) isOnHold = hold !== null;
  };
  await refreshHold();
  closers.add(startBackgroundLoop('Checking for a restore', REFRESH_MS, logger, refreshHold).stop);
  const backups = createBackups({
    ...context,
    migrations: ALL_MIGRATIONS,
    rebuildSite,
    async siteRemote() {
      const remote = await siteRemoteOf(settings, pool);
      return remote ? redact(remote) : null;
    },
    holdChanged(now) {
      changes++;
      isOnHold = now;
    },
  });
  return { backups, isOnHold: () => isOnHold };
}
