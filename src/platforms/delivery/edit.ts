import { isDeepStrictEqual } from 'node:util';
import type { CopyPart, RemotePart } from '../../posts/model/copy.js';
import { copyEdited, copyOutdated } from '../../posts/model/events.js';
import { copyNeeds, isComplete, type OutgoingCopy } from '../../posts/model/post.js';
import { isReadyForCopies } from '../../posts/rules/work-owed.js';
import type { Platform } from '../platform.js';
import { type CopyRef, type CopyWork, type DeliveryParts, exclusively, resolveAttempt } from './send-and-remove.js';

/** Brings a sent copy in line with the approved edit, or records that the network cannot. Safe to repeat. */
export function editCopy(parts: DeliveryParts, ref: CopyRef, signal: AbortSignal): Promise<void> {
  return exclusively(parts, ref, signal, async (task) => {
    const { log, postId, platform, network } = task;
    const post = await log.get(postId);
    const copy = post.copies[platform];
    if (!copy?.out || !post.approved || copyNeeds(post, copy) !== 'editing' || !isReadyForCopies(post)) return;

    const { out } = copy;
    // The workflow asks again, and the next round starts from what this found.
    if (out.attempt !== null) return void (await resolveAttempt(task, out));

    const { revision, content } = post.approved;
    await network.refresh(task.signal);
    const wanted = await network.compose({ content, path: post.path });
    const shown = out.parts.slice(0, out.sent.length);
    const compared = isComplete(out) ? wanted : wanted.slice(0, shown.length);
    const outcome = out.imported ? 'outdated' : editOutcome(network.platform, shown, compared);
    const sent = outcome === 'edited' ? await editParts(task, out, wanted) : out.sent;
    await log.record(postId, () => [
      outcome === 'outdated'
        ? copyOutdated({ platform, revision })
        : copyEdited({ platform, revision, parts: wanted, sent }),
    ]);
  });
}

export function editOutcome(
  platform: Platform,
  before: readonly CopyPart[],
  after: readonly CopyPart[],
): 'edited' | 'same' | 'outdated' {
  if (before.every((part, index) => platform.canEdit?.(part, after[index] ?? part))) return 'edited';
  // Through JSON, as the log holds them.
  return isDeepStrictEqual(before, JSON.parse(JSON.stringify(after))) ? 'same' : 'outdated';
}

/** A thread that got shorter loses its tail. One that got longer is left unfinished, and so is sent on. */
async function editParts(
  { network: { account }, signal }: CopyWork,
  out: OutgoingCopy,
  wanted: readonly CopyPart[],
): Promise<RemotePart[]> {
  const kept: RemotePart[] = [];
  for (const [index, remote] of out.sent.entries()) {
    const [before, after] = [out.parts[index], wanted[index]];
    // Also when they look alike: an edit that was never recorded may have changed the message.
    if (before && after) kept.push((await account.edit?.(remote, before, after, signal)) ?? remote);
    else await account.remove(remote, signal);
  }
  return kept;
}
