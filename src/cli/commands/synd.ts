import type { Post } from '../../client/types.js';
import { connect } from '../connect.js';
import { idArg } from '../id-arg.js';
import { Flags } from '../oclif.js';
import { SyndCommand } from '../synd-command.js';
import { waitForPost } from '../wait.js';

export default class Syndicate extends SyndCommand {
  static override summary = "Try a post's failed steps again, or send it to one more network";
  static override description = 'The post must be approved. A copy that is already out is never sent twice.';
  static override aliases = ['syndicate'];
  static override examples = ['synd synd 3f2a --wait', 'synd syndicate 3f2a --platform mastodon'];
  static override args = { id: idArg };
  static override flags = {
    platform: Flags.string({ description: 'only this network, such as bluesky or mastodon', helpValue: 'NAME' }),
    wait: Flags.boolean({ description: 'show each step, then the links; exit non-zero if a step fails' }),
  };

  async run(): Promise<Post> {
    const { args, flags } = await this.parse(Syndicate);
    const platform = flags.platform?.toLowerCase();
    const post = await connect().syndicate(args.id, { platform });
    if (flags.wait && post.status !== 'deleted') return waitForPost(post, (text) => this.log(text), platform);
    this.log(post.settled ? `Nothing is left to do for ${post.id}.` : `Working on ${post.id}.`);
    this.hint(`To see how it goes: synd show ${post.id}`);
    return post;
  }
}
