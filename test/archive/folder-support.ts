import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { App } from '../support/app.js';
import { runCli } from '../support/cli.js';

export function folderOf(files: Record<string, string | Buffer> = {}) {
  const root = mkdtempSync(join(tmpdir(), 'synd-folder-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

export const md = (frontMatter: string, body = 'Text') => `---\n${frontMatter}\n---\n${body}\n`;

export async function synd({ url, token }: Pick<App, 'url' | 'token'>, ...args: string[]) {
  const env = { SYND_SERVICE_URL: url, SYND_AUTH_TOKEN: token, TZ: 'UTC' };
  const { stdout, stderr } = await runCli([...args, '--json'], { env });
  return JSON.parse(stdout || JSON.stringify({ stderr }));
}
