import type { Ejected } from '../../../runtime/setup/theme-eject.js';
import { Args, Flags } from '../../oclif.js';
import { SyndCommand } from '../../synd-command.js';

export default class ThemeEject extends SyndCommand {
  static override summary = 'Copy the built-in theme to a folder, to change it';
  static override description =
    'Each file in the theme folder overrides the built-in one of its name, from the next build on. Files that are already there are kept.';
  static override examples = ['synd theme eject', 'synd theme eject ~/my-theme'];
  static override args = { dir: Args.string({ description: 'where to put it; SYND_THEME_DIR by default' }) };
  static override flags = { force: Flags.boolean({ description: 'overwrite files that are already there' }) };

  async run(): Promise<Ejected> {
    const { args, flags } = await this.parse(ThemeEject);
    const { ejectTheme } = await import('../../../runtime/setup/theme-eject.js');
    const result = await ejectTheme(process.env, { dir: args.dir || undefined, force: flags.force });
    const { dir, written, kept, inUse } = result;
    this.log(`Copied ${written.length} ${written.length === 1 ? 'file' : 'files'} to ${dir}.`);
    if (kept.length > 0)
      this.log(`Kept ${kept.length} that ${kept.length === 1 ? 'was' : 'were'} there. --force overwrites them.`);
    if (!inUse) this.hint(`To use this folder, set SYND_THEME_DIR=${dir} and restart the server.`);
    this.hint('See your changes with `synd theme dev`, and publish them with `synd rebuild`.');
    return result;
  }
}
