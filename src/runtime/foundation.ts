import type { Pool } from 'pg';
import type { Logger } from 'pino';
import type { RetryLimits } from '../activities/context.js';
import type { Internet } from '../fetch/index.js';
import type { Instance } from './database/instance.js';
import type { Keys } from './process/keys.js';
import type { Print } from './process/logger.js';
import type { Settings } from './settings/index.js';
import type { TemporalSettings } from './settings/temporal.js';

export interface Timings extends RetryLimits {
  readonly reconcileMs: number;
  readonly loginUpkeepMs: number;
  readonly unknownOutcomeMs: number;
  readonly signalPollMs: number;
}

/** What a server or a worker must have ready before `openContext` can wire the rest. */
export interface Foundation {
  readonly settings: Settings;
  readonly pool: Pool;
  readonly databaseUrl: string;
  readonly temporal: TemporalSettings;
  readonly instance: Instance;
  readonly keys: Keys;
  readonly baseUrl: string;
  readonly reviewUrl: string;
  readonly logger: Logger;
  /** Writes to the server's terminal. */
  readonly print: Print;
  /** Tests shorten these. */
  readonly timings?: Partial<Timings>;
  /** Tests replace the resolver and the connector behind `fetchPublic`. */
  readonly internet?: Internet;
}
