import type { Pool } from 'pg';
import { readHold } from '../../archive/backup/hold.js';
import type { Finding, Health } from '../../client/types.js';
import { CHECK_MS, type Logins } from '../../platforms/logins.js';
import type { Networks } from '../../platforms/networks.js';
import { HOLD } from '../../posts/steps.js';
import type { Context } from '../context.js';
import { checkHealth } from '../health.js';
import type { Settings } from '../settings.js';
import { fault, ok, warning } from './findings.js';
import { checkAddress, checkRemote } from './site-checks.js';

/** The checks of a running server, by the settings that it started with. */
export async function diagnoseServer(context: Context): Promise<Finding[]> {
  const { settings, pool, runs, instance } = context;
  const [{ checks }, remote, address, logins] = await Promise.all([
    checkHealth(pool, runs),
    checkRemote(settings, pool),
    checkAddress(settings.baseUrl ?? instance.chosenBaseUrl, pool),
    checkLogins(context),
  ]);
  return [
    ...checkSettings(settings),
    ...healthFindings(checks),
    ...(await checkHold(pool)),
    remote,
    address,
    ...logins,
  ];
}

export async function checkHold(pool: Pool | undefined): Promise<Finding[]> {
  // A Postgres that does not answer has a finding of its own.
  const hold = pool && (await readHold(pool).catch(() => null));
  return hold ? [fault('Restore', HOLD.reason, HOLD.nextStep)] : [];
}

export function checkSettings({ warnings }: Settings): Finding[] {
  if (warnings.length === 0) return [ok('Settings', 'Every value is valid.')];
  return warnings.map((text) => warning('Settings', text, 'Correct its name, or unset it.'));
}

function healthFindings({ postgres, temporal, worker }: Health['checks']): Finding[] {
  const answers = (name: string, isUp: boolean, setting: string): Finding =>
    isUp
      ? ok(name, 'It answers.')
      : fault(name, 'It does not answer.', `Start the one in ${setting}, or restart synd.`);
  return [
    answers('Postgres', postgres, 'DATABASE_URL'),
    answers('Temporal', temporal, 'TEMPORAL_ADDRESS'),
    workerFinding(worker, 'Run `synd worker`, or `synd serve` without --no-worker.'),
  ];
}

export function workerFinding(isRunning: boolean, nextStep: string): Finding {
  return isRunning
    ? ok('Worker', 'One is running.')
    : fault('Worker', 'None is running, so nothing is published.', nextStep);
}

export async function checkLogins({ networks, logins }: { networks: Networks; logins: Logins }): Promise<Finding[]> {
  try {
    const lost = (await logins.lost()).map(({ name, label }) =>
      fault(label, 'It was used before, and is no longer connected.', reconnectStep(name)),
    );
    const checked = (await logins.list())
      .filter(({ source }) => source)
      .map(async ({ name, label }) => {
        try {
          return ok(label, `Logged in as ${await (await networks.get(name)).check(AbortSignal.timeout(CHECK_MS))}.`);
        } catch (error) {
          return fault(label, error);
        }
      });
    const findings = [...(await Promise.all(checked)), ...lost];
    return findings.length > 0 ? findings : [warning('Networks', 'None is connected.', 'See `synd connect`.')];
  } catch (error) {
    return [fault('Networks', error, 'Mend Postgres, which holds the logins.')];
  }
}

export function reconnectStep(name: string): string {
  return `Run \`synd connect ${name}\`, or \`synd disconnect ${name}\` if you meant that.`;
}
