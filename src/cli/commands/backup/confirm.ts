import type { Confirmed, RestorePlan } from '../../../client/backup.js';
import { askOwner, describePlan, endHold, STILL_ON_HOLD } from '../../backup/plan.js';
import { reachServer } from '../../backup/server.js';
import { CliError } from '../../errors.js';
import { hasTerminal } from '../../input/confirm.js';
import { Flags } from '../../oclif.js';
import { note } from '../../output/print.js';
import { SyndCommand } from '../../synd-command.js';

export default class Confirm extends SyndCommand {
  static override summary = 'Show what a restored instance would do, and end its hold';
  static override description = 'Asks on a terminal. In a script it only shows the list, unless you give --yes.';
  static override examples = ['synd backup confirm', 'synd backup confirm --yes --skip 3f2a:mastodon'];
  static override flags = {
    yes: Flags.boolean({ char: 'y', description: 'do not ask' }),
    skip: Flags.string({
      description: "copies not to send: a post's ID, ID:NETWORK, a network, unsure or all",
      helpValue: 'COPIES',
      multiple: true,
    }),
  };

  async run(): Promise<RestorePlan & Confirmed> {
    const { flags } = await this.parse(Confirm);
    const server = await reachServer();
    const plan = await server.ask<RestorePlan>('GET', '/api/backup/hold');
    const list = `${describePlan(plan)}\n`;
    if (this.jsonEnabled()) note(list);
    else this.log(list);
    if (plan.obstacle) throw new CliError('wrong_status', `The hold stays. ${plan.obstacle}`);
    if (!flags.yes && !hasTerminal()) {
      throw new CliError('cancelled', 'The hold stays. If the list is right: synd backup confirm --yes');
    }
    const skip = flags.yes ? (flags.skip ?? []) : await askOwner(plan, flags.skip ?? []);
    if (!skip) throw new CliError('cancelled', STILL_ON_HOLD);
    return { ...plan, ...(await endHold(server, plan, skip, (text) => this.log(text))) };
  }
}
