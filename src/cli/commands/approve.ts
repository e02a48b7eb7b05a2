import type { SyndClient } from '../../client/client.js';
import type { Post, Timing } from '../../client/types.js';
import { idArg } from '../arguments/id-arg.js';
import { connect } from '../connection/connect.js';
import { CliError, codeOf } from '../errors.js';
import { confirm, hasTerminal } from '../input/confirm.js';
import { Flags } from '../oclif.js';
import { dueNotice, scheduleHint, warningLines } from '../output/advice.js';
import { describeChanges, describePost } from '../output/format.js';
import { note } from '../output/print.js';
import { SyndCommand } from '../synd-command.js';
import { atFlag, callerZone } from '../time.js';
import { waitForPost } from '../wait-for-post.js';

export default class Approve extends SyndCommand {
  static override summary = 'Approve a revision, which publishes it';
  static override description =
    'When someone else wrote any revision since the last approval, or the post was imported or sent as private, the whole change is shown and you are asked. A script has to name it with --revision. For a post that is due in more than 90 seconds, --wait says when and returns.';
  static override examples = [
    'synd approve 3f2a --wait',
    'synd approve 3f2a --revision 2',
    'synd approve 3f2a --at "friday 8:30"',
  ];
  static override args = { id: idArg };
  static override flags = {
    revision: Flags.integer({ description: 'the revision that you read; refused if stale', helpValue: 'N', min: 1 }),
    at: atFlag(),
    wait: Flags.boolean({ description: 'show each step, then the links; exit non-zero if a step fails' }),
  };

  async run(): Promise<Post> {
    const { args, flags } = await this.parse(Approve);
    const client = connect();
    const timing = flags.at === undefined ? {} : { at: flags.at, timeZone: callerZone() };
    // What approving does to the copies that are out is only among the warnings until it is done.
    const before = await client.getPost(args.id);
    const warn = (approved: Post): Post => {
      for (const warning of warningLines(before.revision === approved.revision ? before : approved)) note(warning);
      return approved;
    };
    const post = await client.approve(args.id, { revision: flags.revision, ...timing }).then(warn, (error: unknown) => {
      if (codeOf(error) !== 'revision_required') throw error;
      return reviewAndApprove(client, args.id, timing);
    });

    const approved = `Approved revision ${post.approvedRevision} of ${post.id}.`;
    if (flags.wait) {
      note(approved);
      return waitForPost(post, (text) => this.log(text));
    }
    this.log(approved);
    if (post.dueAt) this.log(dueNotice(post));
    this.hint(post.dueAt ? scheduleHint(post) : `To see how it goes: synd show ${post.id}`);
    return post;
  }
}

async function reviewAndApprove(client: SyndClient, id: string, timing: Timing): Promise<Post> {
  const post = await client.getPost(id);
  const { revision } = post;
  // Should the post move on between these two reads, approving `revision` is refused.
  const changes = await client.getChanges(id, { unread: true });
  note(`${describePost(post)}\n`);
  if (changes.since !== null) note(`${describeChanges(changes, post)}\n`);
  const at = timing.at === undefined ? '' : ` --at '${timing.at.replaceAll("'", `'\\''`)}'`;
  const why =
    post.importedAsPrivate && post.status === 'draft' ? 'This post was private, and would become public.' : undefined;
  const who = `Someone else wrote ${post.writers?.length > 1 ? 'part of ' : ''}`;
  if (!hasTerminal()) {
    const nextStep = `If it is fit to publish: synd approve ${post.id} --revision ${revision}${at}`;
    throw new CliError('revision_required', `${why ?? `${who}revision ${revision}.`} ${nextStep}`, post);
  }
  if (!(await confirm(`${why ?? `${who}this.`} Publish revision ${revision}${at && ` with${at}`}?`))) {
    throw new CliError('cancelled', 'Not approved.');
  }
  return client.approve(post.id, { revision, ...timing });
}
