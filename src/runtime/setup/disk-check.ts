import type { Pool } from 'pg';
import type { Finding } from '../../client/types.js';
import { POSTGRES_IS_FULL, postgresHasRoom } from '../database/disk-space.js';
import { describeFull, leastSpace } from '../process/free-space.js';
import type { Settings } from '../settings/index.js';
import { fault, ok, warning } from './findings.js';

const NAME = 'Disk';
const FREE_IT = 'Free some space there, but delete nothing of Postgres. A running synd then goes on by itself.';

export async function checkDisk(settings: Settings, pool?: Pool): Promise<Finding> {
  const space = leastSpace(settings);
  if (space?.state === 'full') return fault(NAME, describeFull(space), FREE_IT);
  // If Postgres does not answer, another check reports that.
  if (pool && !(await postgresHasRoom(pool).catch(() => true))) return fault(NAME, POSTGRES_IS_FULL, FREE_IT);
  if (!space) return warning(NAME, `The file system of ${settings.home} does not tell its free space.`, null);
  if (space.state === 'low') return warning(NAME, `${space.folder} has only ${space.left}.`, 'Free some space there.');
  return ok(NAME, `${space.folder} has ${space.left}.`);
}
