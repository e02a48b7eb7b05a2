import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { CLI_PATH } from '../../support/cli.js';
import { eventually } from '../../support/eventually.js';

const ON_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

/** Runs the command on a pseudo-terminal, and types each answer only once its question is shown, as a person does. */
export function converse(args: string[], env: Record<string, string>) {
  const child = spawn('python3', ['-c', ON_TERMINAL, process.execPath, CLI_PATH, ...args], {
    env: { PATH: process.env.PATH, ...env },
  });
  onTestFinished(() => void child.kill());
  const closed = once(child, 'close');
  let screen = '';
  let read = 0;
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
  });
  const shown = (pattern: RegExp) =>
    eventually(() => {
      const match = pattern.exec(screen.slice(read));
      if (!match) throw new Error(`No ${pattern} in:\n${screen}`);
      read += match.index + match[0].length;
      return match[0];
    });
  return {
    shown,
    async answer(question: RegExp, text: string) {
      await shown(question);
      child.stdin.write(`${text}\r`);
    },
    ended: async () => ({ code: (await closed)[0], screen }),
  };
}
