import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';

export interface TestItem {
  id?: string;
  link?: string;
  title?: string;
  html?: string;
  date?: string;
}

const element = (name, value) => (value ? `<${name}><![CDATA[${value}]]></${name}>` : '');

export const rss = (items: TestItem[]) =>
  `<?xml version="1.0"?><rss version="2.0"><channel><title>Field notes</title>${items
    .map(
      ({ id, link, title, html, date }) =>
        `<item>${element('guid', id)}${element('link', link)}${element('title', title)}${element('description', html)}${element('pubDate', date)}</item>`,
    )
    .join('')}</channel></rss>`;

export const day = (number: number) => new Date(Date.UTC(2025, 0, number, 12)).toUTCString();

/** The article of that day in January. */
export const article = (number: number, folder = 'https://blog.example'): TestItem => ({
  id: `${folder}/?p=${number}`,
  link: `${folder}/walk-${number}/`,
  title: `Walk ${number}`,
  html: `<p>What I saw on walk ${number} of ${folder.split('/').at(-1).length}.</p>`,
  date: day(number),
});

/** A web server that answers conditional requests. A path with no file gets a plain page. */
export async function startBlog() {
  const files = new Map<string, { body?: string | Buffer; status?: number; headers?: Record<string, string> }>();
  const requests: { path: string; status: number }[] = [];
  const server = createServer(({ url: path, headers: asked }, response) => {
    const { body = '', status = 200, headers } = files.get(path) ?? { body: '<!doctype html><title>A page</title>' };
    const etag = `"${createHash('sha1').update(body).digest('hex')}"`;
    const answered = status === 200 && asked['if-none-match'] === etag ? 304 : status;
    requests.push({ path, status: answered });
    response.writeHead(answered, { etag, 'content-type': 'text/html', ...headers }).end(answered === 304 ? '' : body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}`, files, requests, stop: () => server.close().closeAllConnections() };
}
