import type { Pool } from 'pg';
import { isLoopback } from '../../base/is-loopback.js';
import type { Finding } from '../../client/types.js';
import { pageAnswers } from '../../site/check-page-is-live.js';
import { fault, ok, warning } from './findings.js';
import { storedTarget } from './remote-probe.js';

const ADDRESS = 'Public address';

/** `chosen` is the last SYND_BASE_URL. */
export async function checkAddress(chosen: string | null | undefined, pool?: Pool): Promise<Finding> {
  const setIt = 'Set it: synd init --base-url https://example.com';
  if (!chosen) return warning(ADDRESS, 'The site has none, so copies carry no link to it.', setIt);
  const answer = await pageAnswers(`${chosen}/`, new AbortController().signal);
  if (answer.live)
    return isLoopback(chosen)
      ? warning(ADDRESS, `${chosen} answers, but only on this machine.`, setIt)
      : ok(ADDRESS, `${chosen} answers.`);
  if (/answered 404/.test(answer.reason) && pool && !(await storedTarget(pool))) {
    return warning(ADDRESS, `${answer.reason} synd has pushed nothing yet.`, 'Check again after the first post.');
  }
  return fault(
    ADDRESS,
    answer.reason,
    "Check that your host serves the remote's branch there, or correct SYND_BASE_URL.",
  );
}
