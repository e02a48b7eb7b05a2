import { approveHint } from '../advice.js';
import { connect } from '../connect.js';
import { type AssistedPost, followAssistant, requestFrom } from '../follow-assistant.js';
import { describePost } from '../format.js';
import { idArg } from '../id-arg.js';
import { Args } from '../oclif.js';
import { SyndCommand } from '../synd-command.js';

export default class Assist extends SyndCommand {
  static override summary = 'Have the assistant revise a draft';
  static override description =
    'The server needs SYND_LLM_PROVIDER and SYND_LLM_MODEL. The assistant can change this draft and no other, and each change is a new revision under the name of the model.';
  static override examples = ['synd assist 3f2a "tighten the opening"', 'synd assist 3f2a "make it fit Bluesky"'];
  static override args = {
    id: idArg,
    text: Args.string({ description: 'what to change; - is standard input', required: true, ignoreStdin: true }),
  };

  async run(): Promise<AssistedPost> {
    const { args } = await this.parse(Assist);
    const instruction = await requestFrom(args.text);
    const before = await connect().getPost(args.id);
    const post = await followAssistant((client) => client.assist(before.id, instruction), this.jsonEnabled());
    if (post.revision === before.revision) {
      this.log(`Nothing changed: ${post.id} is still at revision ${post.revision}.`);
    } else {
      this.log(describePost(post));
      this.hint(`\n${approveHint(post)}`);
    }
    return post;
  }
}
