import type { Reply } from '../../../client/feedback.js';
import { replyArg } from '../../arguments/reply-arg.js';
import { connect } from '../../connection/connect.js';
import { SyndCommand } from '../../synd-command.js';

export default class RepliesReject extends SyndCommand {
  static override summary = 'Keep a reply off the site, even if it is edited or sent again';
  static override examples = ['synd replies reject 9c41'];
  static override args = { id: replyArg };

  async run(): Promise<Reply> {
    const { args } = await this.parse(RepliesReject);
    const reply = await connect().decideReply(args.id, 'reject');
    this.log(`Rejected ${reply.id}.`);
    return reply;
  }
}
