import type { Content } from '../../posts/model/content.js';
import type { CopyPart } from '../../posts/model/copy.js';
import type { LoggedEvent } from '../../posts/model/events.js';
import type { Network } from '../networks.js';

/**
 * The parts to send for an approved revision. Own wording that fitted when an earlier release approved it can count for
 * more now, with its quotation marks or a guard against a mention. It is never cut, so it then goes as a thread.
 */
export async function approvedParts(
  network: Pick<Network, 'compose'>,
  { content, path }: { content: Content; path: string },
  history: () => Promise<readonly LoggedEvent[]>,
): Promise<CopyPart[]> {
  const parts = await network.compose({ content, path });
  if (parts.every(({ count, limit }) => count <= limit) || hasFindings(await history())) return parts;
  return network.compose({ content: { ...content, thread: true }, path });
}

/** Whether a revision before the last approval has findings, which earlier releases did not record. */
function hasFindings(history: readonly LoggedEvent[]): boolean {
  const approval = history.findLastIndex(({ type }) => type === 'post.approved');
  return history.slice(0, approval).some(({ data }) => 'findings' in data);
}
