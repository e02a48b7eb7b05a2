import type { RestorePlan } from '../../../client/backup.js';
import { readBackup } from '../../backup/file.js';
import { askOwner, describePlan, endHold, STILL_ON_HOLD } from '../../backup/plan.js';
import { reachServer } from '../../backup/server.js';
import { hasTerminal } from '../../input/confirm.js';
import { Args } from '../../oclif.js';
import { count } from '../../output/count.js';
import { SyndCommand } from '../../synd-command.js';

export default class Restore extends SyndCommand {
  static override summary = 'Restore a backup into an instance with no posts';
  static override description =
    'Stores all of it or nothing. Then nothing is pushed, sent or removed until you have seen the list and confirmed: here on a terminal, or later with `synd backup confirm`.';
  static override examples = ['synd backup restore posts.synd'];
  static override args = { file: Args.string({ description: 'a file that `synd backup` wrote', required: true }) };

  async run(): Promise<RestorePlan> {
    const { args } = await this.parse(Restore);
    const file = await readBackup(args.file);
    const server = await reachServer();
    this.hint('Restoring…');
    const plan = await server.ask<RestorePlan>('POST', '/api/backup/restore', file);
    this.log(`Restored ${count(plan.posts, 'post')}.\n\n${describePlan(plan)}\n`);
    const skip = hasTerminal() && !this.jsonEnabled() && !plan.obstacle ? await askOwner(plan, []) : undefined;
    if (skip) await endHold(server, plan, skip, (text) => this.log(text));
    else this.log(STILL_ON_HOLD);
    return plan;
  }
}
