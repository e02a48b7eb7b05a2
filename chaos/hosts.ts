import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { startHost } from '../test/support/generators/host.js';
import { createRemote } from '../test/support/git.js';
import { gitIn, linesOf, type SiteHost } from './remote.js';

/** Serves what was pushed. */
export async function startStaticHost(path: string): Promise<SiteHost> {
  const git = gitIn(createRemote(path));
  const pageFile = /^posts\/[^/]+\/index\.html$/;
  const server = createServer(({ url = '' }, response) => {
    git('cat-file', 'blob', `main:${url.slice(1)}index.html`).then(
      (page) => response.writeHead(200, { 'content-type': 'text/html' }).end(page),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    path,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    pageFile,
    syndFile: /./,
    async pages() {
      const files = await git('ls-tree', '-r', '--name-only', 'main').then(linesOf, () => []);
      const pages: string[] = [];
      for (const file of files.filter((each) => pageFile.test(each))) {
        pages.push(String(await git('cat-file', 'blob', `main:${file}`)));
      }
      return pages;
    },
    stop: () => server.close().closeAllConnections(),
  };
}

/** Builds the newest commit with Hugo, one build at a time. A copy of its repository is left at `keptAt`. */
export async function startHugoHost(keptAt: string): Promise<SiteHost> {
  const host = await startHost('hugo');
  return {
    path: host.remote,
    url: host.url,
    pageFile: /^content\/posts\/[^/]+\.md$/,
    syndFile: /^(content\/posts|data\/synd|static\/media)\/|^static\/\.well-known\/site\.standard\.publication$/,
    async pages() {
      await host.built();
      const posts = join(host.output, 'posts');
      return (existsSync(posts) ? readdirSync(posts) : [])
        .filter((name) => !name.startsWith('by-hand-'))
        .map((name) => join(posts, name, 'index.html'))
        .filter(existsSync)
        .map((file) => readFileSync(file, 'utf8'));
    },
    async stop() {
      try {
        cpSync(host.remote, keptAt, { recursive: true });
      } finally {
        await host.stop();
      }
    },
  };
}
