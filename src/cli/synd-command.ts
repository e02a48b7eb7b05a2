import type { Interfaces } from '@oclif/core';
import { CliError, messageOf } from './errors.js';
import { oclif } from './oclif.js';
import { note, print, printJson } from './output.js';

/** Hides text from oclif's flag parser. No real argument can hold a NUL. */
const MASK = '\0';

/** Empty text, a list item, a dash before a sentence, a row of dashes: none can be a flag. oclif knows numbers. */
const PLAIN_TEXT = /^$|^-[^=]*\s|^--[^a-zA-Z]|^-[^a-zA-Z\d-]/;

type Parsed<Flags, BaseFlags, Args> = Interfaces.ParserOutput<Flags & object, BaseFlags & object, Args & object>;

export abstract class SyndCommand extends oclif.Command {
  static override enableJsonFlag = true;

  execute(): Promise<unknown> {
    return this._run();
  }

  override log(message = ''): void {
    if (!this.jsonEnabled()) print(message);
  }

  /** Words for a person, on stderr. */
  protected hint(message: string): void {
    if (!this.jsonEnabled()) note(message);
  }

  protected override logJson(json: unknown): void {
    printJson(json);
  }

  /** `main` reports every error, in one way. */
  protected override async catch(error: Error): Promise<never> {
    throw error;
  }

  protected override async parse<F extends object, B extends object, A extends object>(
    options?: Interfaces.Input<F, B, A>,
  ): Promise<Parsed<F, B, A>> {
    const argv = this.argv.map((word) => (PLAIN_TEXT.test(word) ? MASK + word : word));
    const parsed = await super.parse(options, argv).catch((error: unknown) => {
      throw this.usageError(error);
    });
    for (const values of [parsed.args, parsed.flags] as Record<string, unknown>[]) {
      for (const [name, value] of Object.entries(values)) values[name] = unmask(value);
    }
    return parsed;
  }

  private usageError(error: unknown): CliError {
    const reason = messageOf(error)
      .replaceAll(MASK, '')
      // biome-ignore lint/suspicious/noControlCharactersInRegex: oclif colours its messages
      .replace(/\x1b\[\d+m|\s*See more help with --help/g, '');
    const lines = [reason];
    if ('text' in this.ctor.args) {
      if (reason.startsWith('Unexpected argument')) lines.push('Put text of several words in quotes.');
      if (reason.startsWith('Nonexistent flag')) lines.push('If that is your text, put it last, after `--`.');
    }
    lines.push(`See \`synd ${this.id?.replaceAll(':', ' ')} --help\`.`);
    return new CliError('usage', lines.join('\n'));
  }
}

function unmask(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unmask);
  return typeof value === 'string' ? value.replace(MASK, '') : value;
}
