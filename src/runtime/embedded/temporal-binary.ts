import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Log } from './supervise.js';
import { downloadTemporal, TEMPORAL_CLI_VERSION } from './temporal-download.js';

const run = promisify(execFile);

const HOW_TO_INSTALL =
  `Install the Temporal CLI ${TEMPORAL_CLI_VERSION} or newer (https://docs.temporal.io/cli) and put it on PATH or ` +
  'name it in SYND_TEMPORAL_BIN, or set TEMPORAL_ADDRESS to a Temporal server of your own.';

export interface TemporalBinary {
  path: string;
  serverVersion: string;
}

export interface TemporalSearch {
  /** The setting SYND_TEMPORAL_BIN. */
  binary?: string | undefined;
  log: Log;
  env?: NodeJS.ProcessEnv;
}

/** Looks in the setting, on PATH and in the user's cache, and otherwise downloads into that cache. */
export async function findTemporalBinary({ binary, log, env = process.env }: TemporalSearch): Promise<TemporalBinary> {
  if (binary) {
    return inspect(resolve(binary)).catch((error) => {
      throw new Error(`SYND_TEMPORAL_BIN is wrong: ${error.message}. ${HOW_TO_INSTALL}`);
    });
  }

  const cache = join(env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'synd');
  const cached = resolve(cache, `temporal-${TEMPORAL_CLI_VERSION}`);
  const onPath = (env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'temporal'));
  for (const path of [...onPath, cached].filter((path) => isAbsolute(path) && existsSync(path))) {
    try {
      return await inspect(path);
    } catch (error) {
      log(`${(error as Error).message}. Looking for another.`);
    }
  }

  log(`Downloading the Temporal CLI ${TEMPORAL_CLI_VERSION} with pip to ${cached} (first start only)…`);
  try {
    await downloadTemporal(cached, env);
    return await inspect(cached);
  } catch (error) {
    throw new Error(`Could not get Temporal: ${(error as Error).message}\n${HOW_TO_INSTALL}`);
  }
}

async function inspect(path: string): Promise<TemporalBinary> {
  const ask = async (...args: string[]): Promise<string> => {
    const answer = await run(path, args, { timeout: 60_000 }).catch((error) => {
      throw new Error(`${path} does not run (${error.code ?? error.signal})`);
    });
    return answer.stdout;
  };
  const [version, help] = await Promise.all([ask('--version'), ask('server', 'start-dev', '--help')]);
  const serverVersion = /\(Server ([\w.-]+)/i.exec(version)?.[1];
  if (!serverVersion) throw new Error(`${path} is not the Temporal CLI`);
  if (!help.includes('--ui-disable-news-fetch')) throw new Error(`${path} is too old a Temporal CLI`);
  return { path, serverVersion };
}
