import type { NewToken } from '../../../client/types.js';
import { connect } from '../../connection/connect.js';
import { Args, Flags } from '../../oclif.js';
import { SyndCommand } from '../../synd-command.js';

export default class TokenCreate extends SyndCommand {
  static override summary = 'Make a token for an agent or a script';
  static override description =
    'Each scope includes those before it: read; draft (write and change drafts); approve (publish, edit what is approved, delete); admin (tokens and passkeys).';
  static override examples = ['synd token create my-agent --scope draft'];
  static override args = {
    name: Args.string({ description: "what a post's history calls its holder", required: true, ignoreStdin: true }),
  };
  static override flags = {
    scope: Flags.option({
      description: 'what it may do',
      options: ['read', 'draft', 'approve', 'admin'] as const,
      default: 'draft' as const,
    })(),
  };

  async run(): Promise<NewToken> {
    const { args, flags } = await this.parse(TokenCreate);
    const made = await connect().createToken({ name: args.name, scope: flags.scope });
    this.log(made.token);
    this.hint(`This ${made.scope} token is shown only once. Give it to ${made.name} as SYND_AUTH_TOKEN.`);
    return made;
  }
}
