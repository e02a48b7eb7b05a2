import type { Post } from '../../client/types.js';
import { idArg } from '../arguments/id-arg.js';
import { connect } from '../connection/connect.js';
import { dueNotice } from '../output/advice.js';
import { SyndCommand } from '../synd-command.js';
import { atFlag, callerZone } from '../time.js';

export default class Schedule extends SyndCommand {
  static override summary = 'Move a scheduled post to another time';
  static override description = 'The post stays approved. To schedule a draft, use `synd approve --at`.';
  static override examples = ['synd schedule 3f2a --at "tomorrow 9am"', 'synd schedule 3f2a --at now'];
  static override args = { id: idArg };
  static override flags = { at: atFlag({ required: true }) };

  async run(): Promise<Post> {
    const { args, flags } = await this.parse(Schedule);
    const post = await connect().reschedule(args.id, { at: flags.at, timeZone: callerZone() });
    this.log(post.dueAt ? `Moved ${post.id}. ${dueNotice(post)}` : `${post.id} is not waiting for a time.`);
    return post;
  }
}
