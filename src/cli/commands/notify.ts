import type { Post } from '../../client/types.js';
import { idArg } from '../arguments/id-arg.js';
import { connect } from '../connection/connect.js';
import { SyndCommand } from '../synd-command.js';

export default class Notify extends SyndCommand {
  static override summary = "Send a post's notification again";
  static override description =
    "A draft's review link, a published post's links, or the reason for a failure goes to Signal, ntfy or the server's terminal.";
  static override examples = ['synd notify 3f2a'];
  static override args = { id: idArg };

  async run(): Promise<Post> {
    const { args } = await this.parse(Notify);
    const post = await connect().notify(args.id);
    this.log(`Sending the notification for ${post.id} again.`);
    this.hint(`If it does not arrive: synd show ${post.id}`);
    return post;
  }
}
