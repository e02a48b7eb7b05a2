import { runtimeFlags, serverFlags } from '../arguments/server-flags.js';
import { Flags } from '../oclif.js';
import { SyndCommand } from '../synd-command.js';

export default class Serve extends SyndCommand {
  static override summary = 'Run the server and a worker';
  static override description =
    'Also starts an embedded Postgres and Temporal, unless DATABASE_URL and TEMPORAL_ADDRESS name your own. Ctrl-C stops everything.';
  static override examples = ['synd serve', 'synd serve --site-dir ~/site --base-url https://example.com'];
  static override flags = {
    addr: Flags.string({ description: 'where to listen (PORT); 127.0.0.1:8094 by default', helpValue: 'HOST:PORT' }),
    ...serverFlags,
    'no-worker': Flags.boolean({ description: 'leave publishing to `synd worker` processes' }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Serve);
    const { serve } = await import('../../runtime/run-server.js');
    await serve({
      flags: { ...runtimeFlags(flags), addr: flags.addr, worker: !flags['no-worker'] },
      json: this.jsonEnabled(),
    });
  }
}
