import type { HistoryEntry, Post } from '../../client/types.js';
import { connect } from '../connect.js';
import { describePost, describeStep, historyTable, indent } from '../format.js';
import { idArg } from '../id-arg.js';
import { SyndCommand } from '../synd-command.js';

export default class Show extends SyndCommand {
  static override summary = 'Show a post with its links, steps and history';
  static override examples = ['synd show 3f2a', 'synd show 3f2a --json'];
  static override args = { id: idArg };

  async run(): Promise<Post & { history: HistoryEntry[] }> {
    const { args } = await this.parse(Show);
    const client = connect();
    const post = await client.getPost(args.id);
    const history = await client.getHistory(post.id);
    this.log(describePost(post));
    if (post.steps.length > 0)
      this.log(`\nSteps\n${indent(post.steps.map((step) => describeStep(step, post.id)).join('\n'))}`);
    this.log(`\nHistory\n${indent(historyTable(history))}`);
    return { ...post, history };
  }
}
