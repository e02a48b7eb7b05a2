import { resolve } from 'node:path';
import { saveBackup } from '../backup/file.js';
import { reachServer } from '../backup/server.js';
import { Args } from '../oclif.js';
import { SyndCommand } from '../synd-command.js';
import Confirm from './backup/confirm.js';
import Restore from './backup/restore.js';

export default class Backup extends SyndCommand {
  static override summary = 'Write everything, history included, to one file';
  static override description =
    'The file holds the events, images, sealed logins and passkeys, and not the secret key, sessions or tokens. It replaces an earlier backup only once it is whole.';
  static override examples = ['synd backup posts.synd'];
  static override args = { file: Args.string({ description: 'the file to write', required: true }) };

  /** The first word picks the command, and `restore` must not be taken for a file's name. */
  static override async run(argv: string[]): Promise<void> {
    const verb = argv.find((word) => !word.startsWith('-'));
    const Command = verb === 'restore' ? Restore : verb === 'confirm' ? Confirm : undefined;
    if (!Command) return SyndCommand.run.call(Backup, argv);
    Command.id = `backup:${verb}`;
    return Command.run(argv.filter((_, at) => at !== argv.indexOf(verb ?? '')));
  }

  async run(): Promise<{ file: string; bytes: number }> {
    const { args } = await this.parse(Backup);
    const server = await reachServer();
    const bytes = await saveBackup(args.file, () => server.open('GET', '/api/backup'));
    const size = bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
    this.log(`Wrote ${args.file} (${size}).`);
    this.hint(
      'Its logins open only with the secret key (SYND_SECRET_KEY, or secret-key in the data folder). Keep that apart.',
    );
    return { file: resolve(args.file), bytes };
  }
}
