import { describeLeftOut } from '../../client/describe-left-out.js';
import type { SiteRebuild } from '../../client/types.js';
import { connect } from '../connection/connect.js';
import { Flags } from '../oclif.js';
import { count } from '../output/count.js';
import { SyndCommand } from '../synd-command.js';

export default class Rebuild extends SyndCommand {
  static override summary = 'Build the whole site again and push it';
  static override description = 'Uses approved revisions only, and ends after the push, however long that takes.';
  static override examples = ['synd rebuild', 'synd rebuild --replay', 'synd rebuild --take-over'];
  static override flags = {
    replay: Flags.boolean({ description: 'first rebuild the lists and the search index from the event log' }),
    'take-over': Flags.boolean({
      description: "replace files on the site's branch that synd did not write, even in another generator's source",
    }),
  };

  async run(): Promise<SiteRebuild> {
    const { flags } = await this.parse(Rebuild);
    this.hint('Building and pushing the site…');
    const result = await connect().rebuildSite({ replay: flags.replay, ...(flags['take-over'] && { takeOver: true }) });
    const outcome = result.changed === 0 ? 'nothing changed' : `${count(result.changed, 'file')} changed`;
    this.log(`Built ${count(result.posts, 'post')}; ${outcome}. The site is at commit ${result.commit.slice(0, 10)}.`);
    if (result.leftOut) this.log(describeLeftOut(result.leftOut));
    return result;
  }
}
