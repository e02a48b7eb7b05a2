import type { Reply } from '../../../client/feedback.js';
import { replyArg } from '../../arguments/reply-arg.js';
import { connect } from '../../connection/connect.js';
import { SyndCommand } from '../../synd-command.js';

export default class RepliesTrust extends SyndCommand {
  static override summary = "Accept a reply, and its author's others from now on";
  static override examples = ['synd replies trust 9c41'];
  static override args = { id: replyArg };

  async run(): Promise<Reply> {
    const { args } = await this.parse(RepliesTrust);
    const reply = await connect().decideReply(args.id, 'trust');
    this.log(`Trusted ${reply.author.id}. Their replies go on the site without asking.`);
    return reply;
  }
}
