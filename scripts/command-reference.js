// Writes docs/commands.md from the built commands. With --check, only says whether the page is current.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Config, settings } from '@oclif/core';

const PAGE = new URL('../docs/commands.md', import.meta.url);

const INTRODUCTION = `<!-- Generated from src/cli/commands by \`node scripts/command-reference.js\`, after a build. -->

# Commands

Results go to standard output, and progress to standard error. The exit code is 0 on success, 2 for a wrong use of
a command, and 1 for any other failure. Text that looks like a flag goes last, after \`--\`.

Every command takes \`--json\`. A failure then prints \`{"error": "…", "code": "…"}\` on standard output. When
\`--wait\` fails, or \`approve\` needs \`--revision\`, the post's fields are in the same object.

Most commands talk to a running server:

| What | Where it is looked for, in order |
|---|---|
| The server | \`SYND_SERVICE_URL\`; the server that last started on \`SYND_HOME\`; \`http://localhost:8094\` |
| The token | \`SYND_AUTH_TOKEN\`; \`$XDG_CONFIG_HOME/synd/token\` (\`~/.config/synd/token\`) |

When \`SYND_AUTH_TOKEN\` is unset and the file holds no valid token, the command gets one with full rights by proving
that it can read a secret in \`SYND_HOME\`, and keeps it in that file with mode 0600.

\`--wait\` outlasts a restart of the server, and gives up when the server has been away for 10 minutes. Ending the
wait never stops the publishing.`;

const nameOf = (command) => command.id.replaceAll(':', ' ');
const row = (...cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

function flagRow(flag) {
  const value = flag.type === 'option' ? ` ${flag.options?.join('|') ?? flag.helpValue ?? 'VALUE'}` : '';
  const fallback = flag.default === undefined ? '' : ` (default: ${flag.default})`;
  return row(`\`${flag.char ? `-${flag.char}, ` : ''}--${flag.name}${value}\``, flag.description + fallback);
}

function section(command) {
  const args = Object.values(command.args);
  const usage = args.map((arg) => (arg.required ? arg.name : `[${arg.name}]`).toUpperCase());
  const flags = Object.values(command.flags).filter((flag) => flag.name !== 'json' && !flag.hidden);
  const rows = [...args.map((arg) => row(`\`${arg.name.toUpperCase()}\``, arg.description)), ...flags.map(flagRow)];
  const aliases = command.aliases.map((alias) => `Also \`synd ${alias}\`.`);
  return [
    `## ${['synd', nameOf(command), ...usage].join(' ')}`,
    [`${command.summary}.`, command.description, ...aliases].filter(Boolean).join(' '),
    ...(rows.length > 0 ? [['| Argument or flag | Meaning |', '|---|---|', ...rows].join('\n')] : []),
    ['```sh', ...command.examples, '```'].join('\n'),
  ].join('\n\n');
}

settings.enableAutoTranspile = false;
const config = await Config.load(fileURLToPath(new URL('..', import.meta.url)));
const commands = config.commands
  .filter((command) => !command.hidden && !command.aliases.includes(command.id))
  .sort((a, b) => (a.id < b.id ? -1 : 1));
const page = `${[INTRODUCTION, ...commands.map(section)].join('\n\n')}\n`;

if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, page);
} else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error('docs/commands.md is out of date. Run `npm run build && node scripts/command-reference.js`.');
  process.exitCode = 1;
}
