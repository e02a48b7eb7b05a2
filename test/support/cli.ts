import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI_PATH = fileURLToPath(new URL('../../bin/run.js', import.meta.url));

const ON_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

export interface CliOptions {
  env?: Record<string, string | undefined>;
  input?: string | Buffer;
  cwd?: string;
  /** Runs on a pseudo-terminal, where `input` is typed and all output arrives in `stdout`. */
  terminal?: boolean;
}

export interface CliResult {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Runs the built command with `env`, PATH and a throwaway HOME. Set XDG_CONFIG_HOME to keep a token between runs. */
export function runCli(args: string[], options: CliOptions = {}): Promise<CliResult> {
  const home = mkdtempSync(join(tmpdir(), 'synd-cli-'));
  const env = { PATH: process.env.PATH, HOME: home, ...options.env };
  const [program, ...prefix] = options.terminal ? ['python3', '-c', ON_TERMINAL, process.execPath] : [process.execPath];
  const child = spawn(program, [...prefix, CLI_PATH, ...args], { env, cwd: options.cwd });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output.stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output.stderr += text;
  });
  // The command may exit before it has read all of its input.
  child.stdin.on('error', () => {}).end(options.input);
  return new Promise<CliResult>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  }).finally(() => rmSync(home, { recursive: true, force: true }));
}
