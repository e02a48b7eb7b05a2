import type { AddedSnippet } from '../../../runtime/setup/theme-snippet.js';
import { Args, Flags } from '../../oclif.js';
import { SyndCommand } from '../../synd-command.js';

export default class ThemeSnippet extends SyndCommand {
  static override summary = "Add the templates that show a post's copies and replies to your own site";
  static override description =
    'For the generator in SYND_SITE_GENERATOR. It writes them into your clone, and prints the lines to add to your layout. It commits nothing.';
  static override examples = ['synd theme snippet', 'synd theme snippet ~/my-blog'];
  static override args = {
    dir: Args.string({ description: "your clone of the site's source; this folder by default" }),
  };
  static override flags = { force: Flags.boolean({ description: 'overwrite files that are already there' }) };

  async run(): Promise<AddedSnippet> {
    const { args, flags } = await this.parse(ThemeSnippet);
    const { addSnippet } = await import('../../../runtime/setup/theme-snippet.js');
    const result = await addSnippet(process.env, { dir: args.dir || undefined, force: flags.force });
    for (const name of result.written) this.log(`Wrote ${name}.`);
    for (const name of result.kept) this.log(`Kept ${name}, which was there. --force overwrites it.`);
    this.log(`\nIn the layout of a post, add this inside <head>:\n  ${result.head}`);
    this.log(`Add this under the post, inside the element with class="h-entry" if there is one:\n  ${result.post}`);
    this.hint('Then commit and push.');
    return result;
  }
}
