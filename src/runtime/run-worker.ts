import { SettingError } from '../base/errors.js';
import { openContext } from './context.js';
import { openDatabase } from './database/index.js';
import { readInstance } from './database/instance.js';
import { Closers } from './process/closers.js';
import { prepareHome } from './process/data-folder.js';
import { refuseFullDisk } from './process/free-space.js';
import { loadKeys } from './process/keys.js';
import { createLogger, type Print } from './process/logger.js';
import { type Running, runUntilStopped } from './process/run-until-stopped.js';
import { type CommandOptions, createPrint } from './run-server.js';
import { readSettings, type Settings } from './settings/index.js';
import { startWorker } from './worker.js';

export async function runWorker({ flags, json }: CommandOptions): Promise<void> {
  const settings = readSettings(process.env, flags);
  const print = createPrint(json);
  await runUntilStopped(
    () => startSeparateWorker(settings, print),
    async ({ taskQueue }) => {
      for (const warning of settings.warnings) print(`Warning: ${warning}`);
      process.stdout.write(
        `${json ? JSON.stringify({ taskQueue }) : `The worker is polling ${taskQueue}. Ctrl-C stops it.`}\n`,
      );
    },
    print,
  );
}

function startSeparateWorker(settings: Settings, print: Print): Promise<Running & { taskQueue: string }> {
  return Closers.guard(async (closers) => {
    const { databaseUrl, temporal } = settings;
    if (!databaseUrl || !temporal.address) {
      throw new SettingError(
        'A separate worker needs DATABASE_URL and TEMPORAL_ADDRESS, as its server has them. Or use `synd serve`, which has a worker.',
      );
    }
    const logger = createLogger(settings.logLevel, print);
    refuseFullDisk(settings);
    await prepareHome(settings.home);
    const pool = await openDatabase(databaseUrl, logger);
    closers.add(() => pool.end());

    const instance = await readInstance(pool);
    const keys = await loadKeys(settings);
    const baseUrl = settings.baseUrl ?? instance.baseUrl;
    const reviewUrl = settings.reviewUrl ?? instance.reviewUrl;
    if (!baseUrl || !reviewUrl || !instance.keyFingerprint) {
      throw new SettingError('No server has used the database in DATABASE_URL yet. Start `synd serve` on it first.');
    }
    if (keys.fingerprint !== instance.keyFingerprint) {
      throw new SettingError(
        "SYND_SECRET_KEY differs from the server's. Set it to the server's key (the file secret-key in its SYND_HOME).",
      );
    }

    const context = await openContext(
      {
        settings: { ...settings, publicUrl: settings.publicUrl ?? instance.publicUrl ?? undefined },
        pool,
        databaseUrl,
        temporal,
        instance,
        keys,
        baseUrl,
        reviewUrl,
        logger,
        print,
      },
      closers,
    );
    const worker = await startWorker(context);
    closers.add(worker.stop);
    return { taskQueue: context.taskQueue, ended: worker.ended, stop: () => closers.close() };
  });
}
