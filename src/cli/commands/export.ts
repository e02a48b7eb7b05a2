import type { ExportReport } from '../../archive/export/run-export.js';
import { connection } from '../connection/connect.js';
import { Args, Flags } from '../oclif.js';
import { count } from '../output/count.js';
import { startProgress } from '../output/progress.js';
import { SyndCommand } from '../synd-command.js';

export default class Export extends SyndCommand {
  static override summary = 'Write every post as Markdown, with its images';
  static override description =
    '`synd import` reads the folder back unchanged. Drafts and private posts are included; deleted posts and history are not.';
  static override examples = ['synd export ~/my-posts'];
  static override args = {
    dir: Args.string({ description: 'a new or empty folder', required: true, ignoreStdin: true }),
  };
  static override flags = {
    force: Flags.boolean({ description: 'write into a folder that has files, over those of the same name' }),
  };

  async run(): Promise<ExportReport> {
    const { args, flags } = await this.parse(Export);
    const { runExport } = await import('../../archive/export/run-export.js');
    const progress = startProgress('Exporting');
    const options = { force: flags.force ?? false, onProgress: progress.show };
    const report = await runExport(connection(), args.dir, options).finally(progress.end);
    for (const { name, warning } of report.warnings) this.log(`Warning for ${name}: ${warning}`);
    this.log(`Exported ${count(report.posts, 'post')} and ${count(report.images, 'image')} to ${report.folder}.`);
    return report;
  }
}
