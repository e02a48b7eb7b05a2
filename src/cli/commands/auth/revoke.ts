import type { Revoked } from '../../../client/types.js';
import { connect } from '../../connection/connect.js';
import { Args } from '../../oclif.js';
import { SyndCommand } from '../../synd-command.js';

export default class AuthRevoke extends SyndCommand {
  static override summary = 'Revoke a session, an app, or a passkey and its sessions';
  static override examples = ['synd auth revoke 3f2a'];
  static override args = {
    id: Args.string({
      description: 'an id from `synd auth list`, or a unique prefix of it',
      required: true,
      ignoreStdin: true,
    }),
  };

  async run(): Promise<Revoked> {
    const { args } = await this.parse(AuthRevoke);
    const revoked = await connect().revokeAccess(args.id);
    const outcomes = {
      passkey: `Revoked passkey ${revoked.id} and ended its sessions.`,
      session: `Ended session ${revoked.id}.`,
      app: `Revoked app ${revoked.id}. Its tokens no longer work.`,
    };
    this.log(outcomes[revoked.kind]);
    return revoked;
  }
}
