import { createInterface, type Interface } from 'node:readline';
import { Writable } from 'node:stream';
import { printable } from '../../client/printable.js';
import { CliError } from '../errors.js';
import { hasTerminal } from '../input/confirm.js';

let isShown = false;
/** One reader serves every question, so that lines typed or piped ahead are kept. */
let reader: { readline: Interface; lines: AsyncIterator<string>; isClosed: boolean } | undefined;

function openReader(): NonNullable<typeof reader> {
  const output = new Writable({
    write(chunk, _encoding, done): void {
      if (isShown) process.stderr.write(chunk);
      done();
    },
  });
  Object.defineProperty(output, 'columns', { get: () => process.stderr.columns });
  const readline = createInterface({ input: process.stdin, output, terminal: hasTerminal(), historySize: 0 });
  const opened = { readline, lines: readline[Symbol.asyncIterator](), isClosed: false };
  readline.on('close', () => {
    opened.isClosed = true;
  });
  readline.on('SIGINT', () => {
    readline.close();
    process.stderr.write('\n');
    process.kill(process.pid, 'SIGINT');
  });
  return opened;
}

/** The next line of standard input. The question is shown only on a terminal. */
export async function ask(question: string, { secret = false } = {}): Promise<string> {
  reader ??= openReader();
  const label = printable(`${question}: `);
  const isHidden = secret && hasTerminal();
  isShown = !secret && hasTerminal();
  if (isHidden) process.stderr.write(label);
  else if (isShown && !reader.isClosed) {
    reader.readline.setPrompt(label);
    reader.readline.prompt();
  }
  const { done, value } = await reader.lines.next();
  isShown = false;
  if (isHidden || (done && hasTerminal())) process.stderr.write('\n');
  if (done) throw new CliError('invalid', `The input ended with no answer to "${question}". Run the command again.`);
  return value.trim();
}
