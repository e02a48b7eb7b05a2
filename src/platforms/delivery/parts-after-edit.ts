import { isDeepStrictEqual } from 'node:util';
import type { Content } from '../../posts/model/content.js';
import type { CopyPart } from '../../posts/model/copy.js';
import type { LoggedEvent } from '../../posts/model/events.js';
import { evolve } from '../../posts/model/evolve.js';
import type { OutgoingCopy } from '../../posts/model/post.js';
import type { Network } from '../networks.js';

/**
 * The parts that a copy should have once `earlier`, which it was made from, gives way to `proposal`.
 * An older release may have worded the same post differently. So if the edit leaves the text alone, the parts that are
 * out stay, and take only the fields that the edit changes.
 */
export async function partsAfterEdit(
  network: Pick<Network, 'compose'>,
  out: OutgoingCopy,
  earlier: Content | undefined,
  proposal: { content: Content; path: string },
): Promise<CopyPart[]> {
  const after = await network.compose(proposal);
  if (!earlier || out.outdated || out.imported) return after;
  const before = await network.compose({ content: earlier, path: proposal.path });
  const texts = (parts: readonly CopyPart[]): unknown => parts.map(({ text, count }) => [text, count]);
  if (!isDeepStrictEqual(texts(before), texts(after))) return after;
  return out.parts.map((part, index) => withChanges(part, before[index] ?? {}, after[index] ?? {}));
}

function withChanges(part: CopyPart, before: object, after: object): CopyPart {
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const changed = [...old.keys(), ...now.keys()].filter((field) => !isDeepStrictEqual(old.get(field), now.get(field)));
  // Passing through JSON takes out the fields that the edit removed.
  return JSON.parse(
    JSON.stringify({ ...part, ...Object.fromEntries(changed.map((field) => [field, now.get(field)])) }),
  );
}

/** What `revision` said, if the history has its approval. */
export function approvedContent(history: readonly LoggedEvent[], revision: number): Content | undefined {
  const index = history.findLastIndex((event) => event.type === 'post.approved' && event.data.revision === revision);
  return evolve(null, history.slice(0, index + 1))?.approved?.content;
}
