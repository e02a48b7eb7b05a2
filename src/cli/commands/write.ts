import { type AssistedPost, followAssistant, requestFrom } from '../follow-assistant.js';
import { Args } from '../oclif.js';
import { approveHint } from '../output/advice.js';
import { describePost } from '../output/format.js';
import { SyndCommand } from '../synd-command.js';

export default class Write extends SyndCommand {
  static override summary = 'Have the assistant write a draft in your voice';
  static override description =
    'The server needs SYND_LLM_PROVIDER and SYND_LLM_MODEL. That model gets the brief, a few of your published posts, and the posts that it looks up. Nothing goes out until you approve the draft.';
  static override examples = ['synd write "a short note: the herons are back"', 'synd write - --json < notes.txt'];
  static override args = {
    text: Args.string({ description: 'what to write about; - is standard input', required: true, ignoreStdin: true }),
  };

  async run(): Promise<AssistedPost> {
    const { args } = await this.parse(Write);
    const brief = await requestFrom(args.text);
    const post = await followAssistant((client) => client.write(brief), this.jsonEnabled());
    this.log(describePost(post));
    this.hint(`\n${approveHint(post)}`);
    return post;
  }
}
