import type { Account } from '../../../client/types.js';
import { connect } from '../../connection/connect.js';
import { table } from '../../output/format.js';
import { SyndCommand } from '../../synd-command.js';

export default class AuthList extends SyndCommand {
  static override summary = "List the owner's passkeys, signed-in browsers and apps";
  static override examples = ['synd auth list'];

  async run(): Promise<Account> {
    await this.parse(AuthList);
    const account = await connect().getAccount();
    const rows = account.passkeys.flatMap(({ id, device, createdAt, host, lastUsedAt }) => [
      [id, 'passkey', device, createdAt.slice(0, 10), `for ${host}, last used ${lastUsedAt.slice(0, 10)}`],
      ...account.sessions
        .filter(({ passkeyId }) => passkeyId === id)
        .map((session) => [
          session.id,
          'session',
          session.device,
          session.createdAt.slice(0, 10),
          `ends ${session.expiresAt.slice(0, 10)}`,
        ]),
    ]);
    if (rows.length === 0) this.hint('No passkey yet. To add one: synd auth enroll');
    else this.log(`Owner: ${account.owner}\n\n${table([['ID', 'KIND', 'DEVICE', 'MADE', 'NOTE'], ...rows])}`);
    const apps = account.apps.map(({ id, clientId, scopes, mayApprove, lastUsedAt }) => [
      id,
      clientId,
      scopes.join(' '),
      mayApprove ? 'without review' : 'after review',
      lastUsedAt.slice(0, 10),
    ]);
    if (apps.length > 0) this.log(`\n${table([['ID', 'APP', 'SCOPES', 'PUBLISHES', 'LAST USED'], ...apps])}`);
    return account;
  }
}
