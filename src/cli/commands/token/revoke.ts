import type { Token } from '../../../client/types.js';
import { connect } from '../../connection/connect.js';
import { Args } from '../../oclif.js';
import { SyndCommand } from '../../synd-command.js';

export default class TokenRevoke extends SyndCommand {
  static override summary = 'Revoke a token, at once';
  static override description =
    'It also ends the standing approvals that the token gave to feeds. The name synd-cli covers every token that the command line made for itself. It makes another when it can read SYND_HOME.';
  static override examples = ['synd token revoke my-agent'];
  static override args = {
    name: Args.string({ description: 'a name from `synd token list`', required: true, ignoreStdin: true }),
  };

  async run(): Promise<Token[]> {
    const { args } = await this.parse(TokenRevoke);
    const revoked = await connect().revokeToken(args.name);
    this.log(`Revoked ${args.name}.`);
    return revoked;
  }
}
