import { readFileSync } from 'node:fs';

interface Flag {
  readonly name: string;
  readonly char?: string;
  readonly type: 'boolean' | 'option';
  readonly description?: string;
  readonly helpValue?: string;
  readonly options?: readonly string[];
  readonly allowNo?: boolean;
  readonly hidden?: boolean;
}

interface Command {
  readonly id: string;
  readonly aliases: readonly string[];
  readonly summary?: string;
  readonly hidden?: boolean;
  readonly args: Record<string, { name: string; options?: readonly string[] }>;
  readonly flags: Record<string, Flag>;
}

export interface Suggestions {
  /** What the shell should offer from the disk, beside `words`. */
  readonly paths: 'files' | 'folders' | 'none';
  readonly words: readonly (readonly [word: string, meaning?: string])[];
}

const PATHS: Record<string, Suggestions['paths']> = { file: 'files', path: 'files', dir: 'folders' };
const HELP: Flag = { name: 'help', type: 'boolean', description: 'show help' };
const NOTHING: Suggestions = { paths: 'none', words: [] };

const readJson = <T>(file: string): T => JSON.parse(readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8'));

/** What may stand for `current`, after the words `before` it. It reads the manifest, and loads no command. */
export function suggest(before: readonly string[], current: string): Suggestions {
  const { paths, words } = candidates(before[0] === 'help' ? before.slice(1) : before, current);
  return { paths, words: words.filter(([word]) => word.startsWith(current)) };
}

function candidates(before: readonly string[], current: string): Suggestions {
  const commands = Object.values(readJson<{ commands: Record<string, Command> }>('oclif.manifest.json').commands)
    .filter(({ hidden }) => !hidden)
    .flatMap((command) => [command.id, ...command.aliases].map((id) => ({ ...command, id })));
  const named = (words: readonly string[]): Command | undefined => commands.find(({ id }) => id === words.join(':'));
  const command = named(before.slice(0, 2)) ?? named(before.slice(0, 1));
  const own = command ? withinCommand(command, before.slice(command.id.split(':').length), current) : NOTHING;
  if (current.startsWith('-') && !command) {
    return { paths: 'none', words: [['--help', HELP.description], ...(before[0] ? [] : [['--version'] as const])] };
  }
  return { ...own, words: [...namesUnder(before, commands), ...own.words] };
}

function namesUnder(before: readonly string[], commands: readonly Command[]): Suggestions['words'] {
  const { topics } = readJson<{ oclif: { topics: Record<string, { description: string }> } }>('package.json').oclif;
  const meanings = new Map([
    ...Object.entries(topics).map(([id, { description }]) => [id, description] as const),
    ...commands.map(({ id, summary }) => [id, summary ?? ''] as const),
  ]);
  const prefix = before.map((word) => `${word}:`).join('');
  return [...meanings]
    .filter(([id]) => id.startsWith(prefix) && !id.includes(':', prefix.length))
    .map(([id, meaning]) => [id.slice(prefix.length), meaning]);
}

function withinCommand(command: Command, given: readonly string[], current: string): Suggestions {
  const flags = [...Object.values(command.flags), HELP].filter(({ hidden }) => !hidden);
  let awaitsValue: Flag | undefined;
  let flagsEnded = false;
  let position = 0;
  for (const word of given) {
    if (awaitsValue) awaitsValue = undefined;
    else if (flagsEnded || !/^-./.test(word)) position += 1;
    else if (word === '--') flagsEnded = true;
    else
      awaitsValue = flags.find(({ type, name, char }) => type === 'option' && [`--${name}`, `-${char}`].includes(word));
  }
  if (awaitsValue) return values(awaitsValue.helpValue, awaitsValue.options);
  if (current.startsWith('-') && !flagsEnded) {
    const words = flags.flatMap(({ name, description, allowNo }): Suggestions['words'] => [
      [`--${name}`, description],
      ...(allowNo ? [[`--no-${name}`] as const] : []),
    ]);
    return { paths: 'none', words };
  }
  const argument = Object.values(command.args)[position];
  const textIsFile = argument?.name === 'text' && given.some((word) => word === '--long' || word === '--page');
  return values(textIsFile ? 'file' : argument?.name, argument?.options);
}

function values(placeholder = '', options: readonly string[] = []): Suggestions {
  return { paths: PATHS[placeholder.toLowerCase()] ?? 'none', words: options.map((option) => [option]) };
}
