import { Refusal } from '../../base/errors.js';
import type { CopyPart } from '../../posts/model/copy.js';
import type { CopyChecker } from '../../posts/store/copy-checker.js';
import { platformNamed } from '../login/index.js';
import type { Network, Networks } from '../networks.js';
import { labelOf } from '../registry.js';

// Posting and approving must work while a network is down, so its limits are asked for briefly.
const ASK_MS = 3000;
const ASK_AGAIN_MS = 60_000;
const failedAt = new WeakMap<Network, number>();

export function createCopyChecker(networks: Networks): CopyChecker {
  return {
    connected: async () => (await networks.connected()).map(({ platform }) => platform.name),

    async check(proposal, names, needed) {
      for (const name of [...names, ...Object.keys(proposal.content.wording)]) platformNamed(name);
      const connected = await networks.connected();
      const missing = needed.find((name) => !connected.some(({ platform }) => platform.name === name));
      if (missing) {
        throw new Refusal(
          'not_connected',
          `${labelOf(missing)} is not connected. Run "synd connect ${missing}", or choose other networks with --to.`,
        );
      }
      const chosen = connected.filter(({ platform }) => names.includes(platform.name));
      await Promise.all(chosen.map(learnLimits));
      for (const network of chosen) {
        const problem = problemWith(network.platform.label, await network.compose(proposal));
        if (problem) throw new Refusal('invalid', problem);
      }
    },
  };
}

/** Why the network would refuse the copy, with the next step. */
export function problemWith(label: string, parts: readonly CopyPart[]): string | null {
  const long = parts.find(({ count, limit }) => count > limit);
  if (long)
    return `The copy for ${label} counts ${long.count}, over its limit of ${long.limit}. Shorten its wording, or make it a thread.`;
  return parts.find(({ problem }) => problem)?.problem ?? null;
}

export async function learnLimits(network: Network): Promise<void> {
  if (Date.now() - (failedAt.get(network) ?? 0) < ASK_AGAIN_MS) return;
  await network.refresh(AbortSignal.timeout(ASK_MS)).catch(() => failedAt.set(network, Date.now()));
}
