import { readFile } from 'node:fs/promises';
import { Args } from '../oclif.js';
import { suggest } from '../suggest-completions.js';
import { SyndCommand } from '../synd-command.js';

export default class Completion extends SyndCommand {
  static override summary = 'Print a script that makes Tab complete commands, flags and files';
  static override description = 'The script asks synd at each Tab, so it stays current after an upgrade.';
  static override examples = [
    'synd completion bash >> ~/.bashrc',
    'synd completion zsh >> ~/.zshrc',
    'synd completion fish > ~/.config/fish/completions/synd.fish',
  ];
  static override args = {
    shell: Args.string({
      description: 'bash, zsh or fish',
      options: ['bash', 'zsh', 'fish'],
      required: true,
      ignoreStdin: true,
    }),
  };

  constructor(private readonly words: string[]) {
    super(words);
  }

  async run(): Promise<{ script: string } | undefined> {
    if (this.words[0] === '--') return void this.answer(this.words.slice(1));
    const { args } = await this.parse(Completion);
    const file = new URL(`../../../assets/completion/synd.${args.shell}`, import.meta.url);
    const script = await readFile(file, 'utf8');
    // It starts on a line of its own, also after a start-up file whose last line is not ended.
    this.log(`\n${script.trimEnd()}`);
    return { script };
  }

  /**
   * Scripts in users' start-up files rely on this form: `synd completion -- WORDS… CURRENT` prints the kind of
   * path to offer, and then a word and its meaning on each line, with a tab between.
   */
  private answer(typed: string[]): void {
    const { paths, words } = suggest(typed.slice(0, -1), typed.at(-1) ?? '');
    this.log([paths, ...words.map(([word, meaning = '']) => `${word}\t${meaning}`)].join('\n'));
  }
}
