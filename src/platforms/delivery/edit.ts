import { isDeepStrictEqual } from 'node:util';
import { type CopyPart, messageOf, type RemotePart } from '../../posts/model/copy.js';
import { copyEdited, copyOutdated } from '../../posts/model/events.js';
import { copyNeeds, isComplete, type OutgoingCopy } from '../../posts/model/post.js';
import { isReadyForCopies } from '../../posts/rules/work-owed.js';
import type { Network } from '../networks.js';
import type { Platform } from '../platform.js';
import { approvedParts } from './approved-parts.js';
import { approvedContent, partsAfterEdit } from './parts-after-edit.js';
import { type CopyRef, type CopyWork, type DeliveryContext, resolveAttempt, withCopyLock } from './send-and-remove.js';

/** Brings a sent copy in line with the approved edit, or records that the network cannot. Safe to repeat. */
export function editCopy(context: DeliveryContext, ref: CopyRef, signal: AbortSignal): Promise<void> {
  return withCopyLock(context, ref, signal, async (copyWork) => {
    const { log, postId, platform, network } = copyWork;
    const post = await log.get(postId);
    const copy = post.copies[platform];
    if (!copy?.out || !post.approved || copyNeeds(post, copy) !== 'editing' || !isReadyForCopies(post)) return;

    const { out } = copy;
    // An unfinished attempt is resolved first. The workflow then calls this again to make the edit.
    if (out.attempt !== null) return void (await resolveAttempt(copyWork, out));

    const { revision, content } = post.approved;
    await network.refresh(copyWork.signal);
    const history = await log.history(postId);
    const earlier = approvedContent(history, out.revision);
    const compose: Network['compose'] = (proposal) => approvedParts(network, proposal, async () => history);
    const wanted = await partsAfterEdit({ compose }, out, earlier, { content, path: post.path });
    const outcome = outcomeFor(network.platform, out, wanted);
    const sent = outcome === 'edited' ? await editParts(copyWork, out, wanted) : out.sent;
    await log.record(postId, () => [
      outcome === 'outdated'
        ? copyOutdated({ platform, revision })
        : copyEdited({ platform, revision, parts: wanted, sent }),
    ]);
  });
}

type EditOutcome = 'edited' | 'same' | 'outdated';

/** What an edit does to a copy that is out. Both the preview and the sender call this. */
export function outcomeFor(platform: Platform, out: OutgoingCopy, wanted: readonly CopyPart[]): EditOutcome {
  if (out.imported) return 'outdated';
  const shown = out.parts.slice(0, out.sent.length);
  return editOutcome(platform, shown, isComplete(out) ? wanted : wanted.slice(0, shown.length));
}

export function editOutcome(platform: Platform, shown: readonly CopyPart[], wanted: readonly CopyPart[]): EditOutcome {
  const [before, after] = [shown.map(messageOf), wanted.map(messageOf)];
  if (before.every((part, index) => platform.canEdit?.(part, after[index] ?? part))) return 'edited';
  // The new parts pass through JSON so that they compare equal to the old ones, which came from the log.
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
    // Equal parts are edited too, because an earlier edit may have changed the message without being recorded.
    if (before && after) kept.push((await account.edit?.(remote, before, after, signal)) ?? remote);
    else await account.remove(remote, signal);
  }
  return kept;
}
