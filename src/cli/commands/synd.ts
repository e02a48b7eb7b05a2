import type { Post } from '../../client/types.js';
import { idArg } from '../arguments/id-arg.js';
import { connect } from '../connection/connect.js';
import { decideFile } from '../connection/decide-file.js';
import { Flags } from '../oclif.js';
import { dueNotice, failureOf } from '../output/advice.js';
import { SyndCommand } from '../synd-command.js';
import { waitForPost } from '../wait-for-post.js';

export default class Syndicate extends SyndCommand {
  static override summary = "Try a post's failed steps again, or send it to one more network";
  static override description = 'The post must be approved. A copy that is already out is never sent twice.';
  static override aliases = ['syndicate'];
  static override examples = [
    'synd synd 3f2a --wait',
    'synd syndicate 3f2a --platform mastodon',
    'synd synd 3f2a --replace',
    'synd synd 3f2a --overwrite',
  ];
  static override args = { id: idArg };
  static override flags = {
    platform: Flags.string({ description: 'only this network, such as bluesky or mastodon', helpValue: 'NAME' }),
    replace: Flags.boolean({
      description:
        'delete and send anew each copy that missed an edit, or that of --platform; its likes and replies are lost',
    }),
    overwrite: Flags.boolean({
      description: "write the post's file into your generator's repository, even over your own changes",
      exclusive: ['platform', 'replace', 'keep-file'],
    }),
    'keep-file': Flags.boolean({
      description: "go on with a post that a file has stopped, and leave your generator's repository as it is",
      exclusive: ['platform', 'replace'],
    }),
    wait: Flags.boolean({ description: 'show each step, then the links; exit non-zero if a step fails' }),
  };

  async run(): Promise<Post> {
    const { args, flags } = await this.parse(Syndicate);
    const platform = flags.platform?.toLowerCase();
    const post = await (flags.overwrite || flags['keep-file']
      ? decideFile(args.id, flags.overwrite ? 'overwrite' : 'keep')
      : connect().syndicate(args.id, { platform, replace: flags.replace }));
    if (flags.wait) return waitForPost(post, (text) => this.log(text), platform);
    if (post.settled) {
      const failed = post.steps.filter(({ status }) => status === 'failed');
      this.log(`Nothing is left to do for ${post.id}${platform ? ` on ${platform}` : ''}.`);
      for (const step of failed) this.log(failureOf(step, post.id));
      for (const { status, nextStep } of post.steps) if (status === 'done' && nextStep) this.log(nextStep);
      if (failed.length === 0) this.hint(`To send it to one more network: synd synd ${post.id} --platform NAME`);
    } else {
      this.log(post.dueAt ? dueNotice(post) : `Working on ${post.id}.`);
      this.hint(`To see how it goes: synd show ${post.id}`);
    }
    return post;
  }
}
