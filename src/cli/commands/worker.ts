import { runtimeFlags, serverFlags } from '../arguments/server-flags.js';
import { SyndCommand } from '../synd-command.js';

export default class Worker extends SyndCommand {
  static override summary = 'Run a worker, which builds the site and sends the copies';
  static override description = '`synd serve` has a worker of its own, unless it is started with --no-worker.';
  static override examples = ['synd worker', 'synd worker --site-dir /srv/site'];
  static override flags = serverFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(Worker);
    const { runWorker } = await import('../../runtime/run-worker.js');
    await runWorker({ flags: runtimeFlags(flags), json: this.jsonEnabled() });
  }
}
