import type { SiteRebuild } from '../../client/types.js';
import { connect } from '../connect.js';
import { count } from '../count.js';
import { Flags } from '../oclif.js';
import { SyndCommand } from '../synd-command.js';

export default class Rebuild extends SyndCommand {
  static override summary = 'Build the whole site again and push it';
  static override description = 'Uses approved revisions only, and ends after the push, however long that takes.';
  static override examples = ['synd rebuild', 'synd rebuild --replay'];
  static override flags = {
    replay: Flags.boolean({ description: 'first rebuild the lists and the search index from the event log' }),
  };

  async run(): Promise<SiteRebuild> {
    const { flags } = await this.parse(Rebuild);
    this.hint('Building and pushing the site…');
    const result = await connect().rebuildSite({ replay: flags.replay });
    const outcome = result.changed === 0 ? 'nothing changed' : `${count(result.changed, 'file')} changed`;
    this.log(`Built ${count(result.posts, 'post')}; ${outcome}. The site is at commit ${result.commit.slice(0, 10)}.`);
    return result;
  }
}
