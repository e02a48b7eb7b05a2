import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { draftExternal } from '../../src/external/index.js';
import { collect } from '../../src/indieweb/feedback/collect.js';
import { startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { git, remoteFiles } from '../support/git.js';
import { picture } from '../support/images.js';
import { startInternet } from '../support/internet.js';
import { usePipeline } from '../support/pipeline.js';

const net = await startInternet();
afterAll(() => net.stop());
const stack = usePipeline({ internet: net, env: { SYND_PUBLIC_URL: 'https://synd.me.example' } });

const cli = (args: string[], app = stack.app) =>
  runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });
const entry = (html: string, title = '') =>
  `<article class="h-entry">${title && `<h1 class="p-name">${title}</h1>`}<div class="e-content">${html}</div></article>`;

function page(name: string, html: string) {
  const url = `https://blog.example/${name}/`;
  net.page(url, html);
  return url;
}
async function share(url: string, more = {}) {
  const { id, revision } = await stack.app.client.createPost({ url, ...more });
  await stack.app.client.approve(id, { revision });
  return stack.app.settled(id);
}

it('sends an article with a card and no standard.site claim, pushes nothing, and leaves the page on deletion', async () => {
  const { app, networks } = stack;
  const cover = await picture();
  net.on('https://blog.example/herons/cover.png', (_, response) => response.end(cover));
  const url = page('herons', entry('<img src="cover.png" alt="A heron"><p>They stand still.</p>', 'On herons'));
  const draft = await app.client.createPost({ url });
  expect(draft).toMatchObject({ kind: 'long', title: 'On herons', url, external: true, outcome: 'created' });
  await expect(app.client.approve(draft.id)).rejects.toMatchObject({ code: 'revision_required' });
  await app.client.approve(draft.id, { revision: 1 });
  const post = await app.settled(draft.id);
  expect(post.steps[0]).toMatchObject({ label: 'Use the existing page', url });
  const { bluesky, mastodon } = await networks.holding('On herons');
  expect(mastodon.map(({ text }) => text)).toEqual([`On herons\n\n${url}`]);
  expect(bluesky[0].value.embed.external).toEqual({
    uri: url,
    title: 'On herons',
    description: 'They stand still.',
    thumb: expect.anything(),
  });

  networks.mastodon.reply(mastodon[0].id, 'ann@else.example', '<p>Lovely</p>');
  await collect(app.pool, app.context.networks, new AbortController().signal);
  const [reply] = await app.client.listReplies();
  expect((await cli(['replies', 'accept', reply.id])).stdout).toContain('cannot show it there');
  expect((await app.pool.query('SELECT FROM synd.response_pushes')).rowCount).toBe(0);

  expect((await cli(['delete', post.id, '--wait'])).stdout).toContain(
    `Its page stays, since synd did not make it: ${url}`,
  );
  expect(await networks.counts('On herons')).toEqual({ bluesky: 0, mastodon: 0 });
  expect(existsSync(app.remote)).toBe(false);
  expect(await app.client.createPost({ url })).toMatchObject({ id: post.id, outcome: 'deleted' });
  expect(await app.client.restore(post.id)).toMatchObject({ url, status: 'draft' });
});

it('makes one post of racing requests and of other spellings, and revises only what the page changed', async () => {
  const { client } = stack.app;
  const url = page('race', entry('First words'));
  net.page('http://www.blog.example/race/index.html', entry('First words'));
  const all = await Promise.all([1, 2, 3, 4].map(() => client.createPost({ url, to: ['mastodon'] })));
  expect(all.map(({ outcome }) => outcome).sort()).toEqual(['created', 'unchanged', 'unchanged', 'unchanged']);
  const [{ id }] = all;
  expect(await client.createPost({ url: 'http://www.blog.example/race/index.html?utm_source=x' })).toMatchObject({
    id,
  });

  await client.revisePost(id, { tags: ['mine'], to: ['bluesky'] });
  expect(await cli(['post', '--url', url, '--to', 'mastodon'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Nothing was changed'),
  });
  page('race', entry('Second words'));
  const revised = await client.createPost({ url, to: ['mastodon'] });
  expect(revised).toMatchObject({ outcome: 'revised', body: 'Second words', tags: ['mine'], to: ['bluesky'] });
  expect((await client.getChanges(id, { unread: true })).fields.map(({ after }) => after)).toContain('Second words');
});

it('waits for the page, and links a note with its image to it', async () => {
  const { app, networks } = stack;
  const bytes = await picture(90, 90, 'teal');
  net.on('https://blog.example/a.png', (_, response) => response.end(bytes));
  const url = 'https://blog.example/late/';
  const html = '<p>Late note <img src="/a.png" alt="Teal"><img src="/missing.png"></p>';
  const by = { type: 'synd', name: 'a feed' } as const;
  const { post } = await draftExternal(
    app.context,
    { url, title: '', html, images: [], tags: [] },
    { by, source: 'feed', allow: [] },
  );
  expect((await app.client.getPost(post.id)).warnings.join()).toMatch(/missing\.png is left out.*404/);
  await app.client.approve(post.id, { revision: 1 });
  await eventually(() => expect(net.requests.map(({ url }) => url)).toContain('blog.example/late/'));
  expect(await networks.counts('Late note')).toEqual({ bluesky: 0, mastodon: 0 });
  page('late', entry('Other words than the feed has'));
  await app.settled(post.id);
  const { bluesky, mastodon } = await networks.holding('Late note');
  expect(mastodon[0].text).toBe(`Late note\n\n${url}`);
  expect(bluesky[0].value.embed.images).toMatchObject([{ alt: 'Teal' }]);
  expect(await app.client.createPost({ url })).toMatchObject({ id: post.id, outcome: 'unchanged' });
});

it('sends Webmentions only for links that the page has, and takes them for its address', async () => {
  const { app } = stack;
  const sent: string[] = [];
  for (const name of ['linked', 'added']) {
    net.page(`https://${name}.example/`, '', { link: '</end>; rel=webmention' });
    net.on(`https://${name}.example/end`, (_, response, body) => response.end(void sent.push(body)));
  }
  const url = page('links', entry('See <a href="https://linked.example/">this</a>'));
  const { id, body } = await app.client.createPost({ url, to: [] });
  await app.client.revisePost(id, { body: `${body} and https://added.example/` });
  await app.client.approve(id, { revision: 2 });
  await eventually(async () =>
    expect((await app.client.getPost(id)).steps.at(-1)?.label).toBe('Send Webmentions: 1 sent'),
  );
  expect(sent).toEqual([String(new URLSearchParams({ source: url, target: 'https://linked.example/' }))]);

  const source = 'https://fan.example/re';
  net.page(source, entry(`<a class="u-in-reply-to" href="${url}">Agreed</a>`));
  await fetch(`${app.url}/webmention`, { method: 'POST', body: new URLSearchParams({ source, target: url }) });
  await eventually(async () =>
    expect(await app.client.listReplies()).toContainEqual(expect.objectContaining({ postId: id })),
  );
});

it("stays off the site, knows synd's own pages, and names what is wrong with an address", async () => {
  const { app } = stack;
  await share(page('unlisted', entry('Kept elsewhere', 'Unlisted')), { to: [] });
  const own = await app.publish({ body: 'On the site', to: [] });
  await app.client.rebuildSite();
  expect(remoteFiles(app.remote).join()).not.toMatch(/unlisted|https/);
  expect(git(app.remote, 'show', 'HEAD:index.html', 'HEAD:feed.xml', 'HEAD:sitemap.xml')).not.toMatch(/unlisted/i);
  expect(await app.client.createPost({ url: own.url })).toMatchObject({ id: own.id, outcome: 'own' });
  for (const [input, message] of [
    [{ url: 'blog.example/a' }, /starts with https/],
    [{ url: 'https://blog.example/none' }, /status 404.*deployed/],
    [{ url: `${app.url}/health` }, /SYND_FETCH_ALLOW/],
    [{ url: page('blank', '<p></p>') }, /no title, text or image/],
    [{ url: page('both', entry('Words')), body: 'Mine' }, /body cannot be sent/],
  ])
    await expect(app.client.createPost(input)).rejects.toThrow(message);
});

it.each(['export', 'backup'])('comes back from %s, and is not sent or drafted again', async (way) => {
  const folder = mkdtempSync(join(tmpdir(), 'synd-external-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const url = page(way, entry(`Kept by ${way}`));
  const { id, copies } = await share(url);
  const other = await startApp({ internet: net, env: stack.networks.env });
  onTestFinished(() => other.stop());
  const path = join(folder, 'out');
  expect((await cli([way, path])).code).toBe(0);
  const steps =
    way === 'export'
      ? [['import', path]]
      : [
          ['backup', 'restore', path],
          ['backup', 'confirm', '--yes'],
        ];
  for (const args of steps) expect(await cli(args, other)).toMatchObject({ code: 0 });
  expect(await other.settled(id)).toMatchObject({ url, external: true, status: 'published', copies });
  expect(await other.client.createPost({ url })).toMatchObject({ id, outcome: 'unchanged' });
  expect(await stack.networks.counts(`Kept by ${way}`)).toEqual({ bluesky: 1, mastodon: 1 });
  expect(remoteFiles(other.remote).join()).not.toContain(way);
});
