import type { Reply } from '../../../client/feedback.js';
import { replyArg } from '../../arguments/reply-arg.js';
import { connect } from '../../connection/connect.js';
import { SyndCommand } from '../../synd-command.js';

export default class RepliesBlock extends SyndCommand {
  static override summary = "Delete all that a reply's author sent, and keep no more";
  static override examples = ['synd replies block 9c41'];
  static override args = { id: replyArg };

  async run(): Promise<Reply> {
    const { args } = await this.parse(RepliesBlock);
    const reply = await connect().decideReply(args.id, 'block');
    this.log(`Blocked ${reply.author.id}, and deleted their replies.`);
    return reply;
  }
}
