import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { startPostgres } from '../../src/runtime/embedded/postgres.js';
import { startTemporal } from '../../src/runtime/embedded/temporal.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
    temporalAddress: string;
  }
}

/** One Postgres and one Temporal for the whole run. */
export async function setup(project: TestProject) {
  const home = await mkdtemp(join(tmpdir(), 'synd-test-servers-'));
  const log = (line: string) => console.error(line);
  const starts = [
    startPostgres({ home, log }),
    startTemporal({ home, log, binary: process.env.SYND_TEMPORAL_BIN }),
  ] as const;

  async function teardown() {
    await Promise.allSettled(starts.map(async (start) => (await start).stop()));
    await rm(home, { recursive: true, force: true });
  }

  try {
    const [postgres, temporal] = await Promise.all(starts);
    project.provide('postgresUrl', postgres.url);
    project.provide('temporalAddress', temporal.address);
    return teardown;
  } catch (error) {
    await teardown();
    throw error;
  }
}
