import type { Reply } from '../../../client/feedback.js';
import { replyArg } from '../../arguments/reply-arg.js';
import { connect } from '../../connection/connect.js';
import { SyndCommand } from '../../synd-command.js';

export default class RepliesAccept extends SyndCommand {
  static override summary = 'Show a reply under its post';
  static override examples = ['synd replies accept 9c41'];
  static override args = { id: replyArg };

  async run(): Promise<Reply> {
    const { args } = await this.parse(RepliesAccept);
    const client = connect();
    const reply = await client.decideReply(args.id, 'accept');
    const { external } = await client.getPost(reply.postId);
    const fate = external
      ? "synd did not make its post's page, and cannot show it there"
      : 'It reaches the site with the next batch';
    this.log(`Accepted ${reply.id}. ${fate}.`);
    return reply;
  }
}
