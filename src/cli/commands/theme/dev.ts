import { connect } from '../../connection/connect.js';
import { Flags } from '../../oclif.js';
import { note, printJson } from '../../output/print.js';
import { usesServer } from '../../setup/server-or-folder.js';
import { SyndCommand } from '../../synd-command.js';

export default class ThemeDev extends SyndCommand {
  static override summary = 'Show the site with drafts in your theme, and reload when you save';
  static override description =
    'Serves the drafts and the latest 100 posts to this machine only, or sample posts when there are none or no server runs. Publishes nothing.';
  static override examples = ['synd theme dev', 'synd theme dev --port 4000'];
  static override flags = {
    port: Flags.integer({ description: 'where to listen; 8096 by default', min: 0, max: 65535 }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(ThemeDev);
    const { readSettings, runUntilStopped, startThemeDev } = await import('../../../runtime/setup/theme-dev.js');
    const settings = readSettings(process.env);
    const { themeDir } = settings.site;
    const client = (await usesServer()) ? connect() : undefined;
    await runUntilStopped(
      () => startThemeDev(settings, { port: flags.port, client, print: note }),
      async ({ url }) => {
        if (this.jsonEnabled()) printJson({ url, themeDir });
        this.log(`Open ${url}. It reloads when a file in ${themeDir} changes. Ctrl-C stops it.`);
        if (!client) this.hint('No server is running, so it shows sample posts.');
      },
      note,
    );
  }
}
