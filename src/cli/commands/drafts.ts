import type { Post } from '../../client/types.js';
import { connect } from '../connection/connect.js';
import { postTable } from '../output/format.js';
import { SyndCommand } from '../synd-command.js';

export default class Drafts extends SyndCommand {
  static override summary = 'List the drafts and edits that wait for approval';
  static override examples = ['synd drafts', 'synd drafts --json'];

  async run(): Promise<Post[]> {
    await this.parse(Drafts);
    const drafts = await connect().listDrafts();
    if (drafts.length > 0) this.log(postTable(drafts));
    else this.hint('No drafts. Write one with `synd post "some text"`.');
    return drafts;
  }
}
