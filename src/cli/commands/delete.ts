import type { Post } from '../../client/types.js';
import { idArg } from '../arguments/id-arg.js';
import { connect } from '../connection/connect.js';
import { CliError } from '../errors.js';
import { confirm, hasTerminal } from '../input/confirm.js';
import { Flags } from '../oclif.js';
import { postTable } from '../output/format.js';
import { note } from '../output/print.js';
import { SyndCommand } from '../synd-command.js';
import { waitForPost } from '../wait-for-post.js';

export default class Delete extends SyndCommand {
  static override summary = 'Delete a post, and take it off the site and the networks';
  static override description =
    'Asks first on a terminal. In a script it does not ask. `synd restore` brings the post back as a draft.';
  static override examples = ['synd delete 3f2a', 'synd delete 3f2a --yes --wait'];
  static override args = { id: idArg };
  static override flags = {
    yes: Flags.boolean({ char: 'y', description: 'do not ask' }),
    wait: Flags.boolean({ description: 'show each removal; exit non-zero if one fails' }),
  };

  async run(): Promise<Post> {
    const { args, flags } = await this.parse(Delete);
    const client = connect();
    let { id } = args;
    if (!flags.yes && hasTerminal()) {
      const found = await client.getPost(id);
      id = found.id;
      note(postTable([found]));
      if (!(await confirm('Delete this post?'))) throw new CliError('cancelled', 'Not deleted.');
    }
    const post = await client.deletePost(id);
    this.log(`Deleted ${post.id}.`);
    if (post.external) this.log(`Its page stays, since synd did not make it: ${post.url}`);
    if (flags.wait) return waitForPost(post, () => {});
    if (!post.settled)
      this.hint(
        `${post.external ? 'Its copies are' : 'It is'} being taken down. To see how it goes: synd show ${post.id}`,
      );
    return post;
  }
}
