import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createRemote } from '../test/support/git.js';

// Each push uses up one ticket, if there is any, and is rejected.
const HOOK = `#!/bin/sh
for ticket in tickets/*; do
  rm "$ticket" 2>/dev/null && echo >> rejections && echo 'try again later' >&2 && exit 1
done
exit 0
`;

export interface Remote {
  readonly path: string;
  /** A static host that serves what was pushed. */
  readonly url: string;
  rejectNextPush(): void;
  rejections(): number;
  /** The text of each post's page, as last pushed. */
  pages(): Promise<string[]>;
  /** Every object that the remote ever accepted, reachable or not. */
  history(): Promise<Buffer>;
  /** The pages that some commit took away. */
  removedPages(): Promise<string[]>;
  stop(): void;
}

export async function startRemote(path: string): Promise<Remote> {
  createRemote(path);
  for (const folder of ['hooks', 'tickets']) mkdirSync(join(path, folder), { recursive: true });
  writeFileSync(join(path, 'hooks/pre-receive'), HOOK, { mode: 0o755 });
  writeFileSync(join(path, 'rejections'), '');
  const git = async (...args: string[]): Promise<Buffer> =>
    (await promisify(execFile)('git', ['--git-dir', path, ...args], { encoding: 'buffer', maxBuffer: 2 ** 31 })).stdout;
  const pagesIn = async (...args: string[]): Promise<string[]> =>
    String(await git(...args))
      .split('\n')
      .filter((file) => /^posts\/[^/]+\/index\.html$/.test(file));

  const host = createServer(({ url = '' }, response) => {
    git('cat-file', 'blob', `main:${url.slice(1)}index.html`).then(
      (page) => response.writeHead(200, { 'content-type': 'text/html' }).end(page),
      () => response.writeHead(404).end(),
    );
  });
  await once(host.listen(0, '127.0.0.1'), 'listening');
  let tickets = 0;
  return {
    path,
    url: `http://127.0.0.1:${(host.address() as AddressInfo).port}`,
    rejectNextPush: () => writeFileSync(join(path, 'tickets', String(tickets++)), ''),
    rejections: () => readFileSync(join(path, 'rejections')).length,
    async pages() {
      const pages: string[] = [];
      for (const file of await pagesIn('ls-tree', '-r', '--name-only', 'main').catch(() => [])) {
        pages.push(String(await git('cat-file', 'blob', `main:${file}`)));
      }
      return pages;
    },
    history: () => git('cat-file', '--batch-all-objects', '--batch'),
    removedPages: () => pagesIn('log', '--all', '--no-renames', '--diff-filter=D', '--name-only', '--format='),
    stop: () => host.close().closeAllConnections(),
  };
}
