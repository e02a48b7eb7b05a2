import type { Enrollment } from '../../../client/types.js';
import { connect } from '../../connection/connect.js';
import { SyndCommand } from '../../synd-command.js';

export default class AuthEnroll extends SyndCommand {
  static override summary = 'Make a one-time link that adds a passkey';
  static override description =
    "Open it on the new device within an hour. With SYND_TOKENS_APPROVE=off, the link goes to the server's terminal.";
  static override examples = ['synd auth enroll'];

  async run(): Promise<Enrollment> {
    await this.parse(AuthEnroll);
    const enrollment = await connect().enroll();
    for (const warning of enrollment.warnings) this.hint(`Warning: ${warning}`);
    this.log(enrollment.url ?? "SYND_TOKENS_APPROVE is off, so the link was printed on the server's terminal.");
    this.hint('Open the link on the device that should hold the passkey. It works once, for an hour.');
    return enrollment;
  }
}
