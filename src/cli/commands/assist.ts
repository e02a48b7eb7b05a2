import { idArg } from '../arguments/id-arg.js';
import { connect } from '../connection/connect.js';
import { type AssistedPost, followAssistant, requestFrom } from '../follow-assistant.js';
import { Args } from '../oclif.js';
import { approveHint } from '../output/advice.js';
import { describePost } from '../output/format.js';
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
