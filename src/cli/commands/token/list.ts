import type { Token } from '../../../client/types.js';
import { connect } from '../../connection/connect.js';
import { table } from '../../output/format.js';
import { SyndCommand } from '../../synd-command.js';

export default class TokenList extends SyndCommand {
  static override summary = 'List tokens, without their secrets';
  static override examples = ['synd token list'];

  async run(): Promise<Token[]> {
    await this.parse(TokenList);
    const tokens = await connect().listTokens();
    const rows = tokens.map(({ name, scope, createdAt }) => [name, scope, createdAt.slice(0, 10)]);
    this.log(table([['NAME', 'SCOPE', 'MADE'], ...rows]));
    return tokens;
  }
}
