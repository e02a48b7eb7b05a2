import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI_PATH = fileURLToPath(new URL('../../bin/run.js', import.meta.url));

export interface CliOptions {
  env?: Record<string, string | undefined>;
  input?: string | Buffer;
  cwd?: string;
  /** Called with all of stderr so far, whenever it grows. */
  onStderr?: (stderr: string) => void;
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
  const child = spawn(process.execPath, [CLI_PATH, ...args], { env, cwd: options.cwd });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output.stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output.stderr += text;
    options.onStderr?.(output.stderr);
  });
  // The command may exit before it has read all of its input.
  child.stdin.on('error', () => {}).end(options.input);
  return new Promise<CliResult>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  }).finally(() => rmSync(home, { recursive: true, force: true }));
}
