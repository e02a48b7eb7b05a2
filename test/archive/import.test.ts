import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { placeOf } from '../../src/archive/import/address.js';
import { EMPTY_CONTENT } from '../../src/posts/model/content.js';
import { type App, startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { picture } from '../support/images.js';
import { visit } from '../web/pages/visitor.js';
import { folderOf, md, synd } from './folder-support.js';

let app: App;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app?.stop());

const git = (...args: string[]) => execFileSync('git', ['-C', app.remote, ...args], { encoding: 'utf8' });
const rows = async (sql: string) => (await app.pool.query(sql)).rows;

it('imports a folder in one commit, once, and reports the same in a dry run', async () => {
  const files = {
    'blog/a.md': md('title: A\ndate: 2020-01-02\nurl: /2020/a.html', '![Red](red.jpg) ![Gone](gone.jpg)'),
    'blog/b.md': md('title: B\ndate: 2020-01-03\nurl: /2020/A.html'),
    'blog/red.jpg': await picture(),
    'note.md': md('date: 2020-01-04', 'No title'),
    'later.md': md('title: Later\ndate: 2999-01-01'),
    'secret.md': md('title: Secret\nprivate: true'),
    'empty.md': '',
  };
  await app.client.rebuildSite();
  const before = git('rev-list', '--all', '--count');
  const dry = await synd(app, 'import', folderOf(files), '--dry-run');
  expect(await rows('SELECT FROM synd.events UNION ALL SELECT FROM synd.media')).toEqual([]);

  const report = await synd(app, 'import', folderOf(files));
  expect(report).toEqual({ ...dry, dryRun: false, commit: expect.any(String) });
  expect(report).toMatchObject({ imported: 5, published: 3, drafts: 1, private: 1, skipped: [{ name: 'empty.md' }] });
  expect(JSON.stringify(report.warnings)).toMatch(/gone.jpg was not found.*another post has it.*yet to come/);
  expect(Number(git('rev-list', '--all', '--count'))).toBe(Number(before) + 1);
  expect(git('show', `${report.commit}:2020/a.html`)).toContain('alt="Red"');
  expect(await rows('SELECT DISTINCT type FROM synd.events')).toEqual([{ type: 'post.imported' }]);
  expect(await rows('SELECT FROM synd.posts WHERE owes_work')).toEqual([]);
  const posts = await app.client.listPosts();
  expect(posts.find(({ body }) => body === 'No title')).toMatchObject({
    kind: 'short',
    publishedAt: '2020-01-04T00:00:00.000Z',
  });

  const { id = '' } = posts.find(({ title }) => title === 'Secret') ?? {};
  expect(await synd(app, 'approve', id)).toMatchObject({
    status: 'draft',
    error: expect.stringContaining('was private'),
  });
  expect((await (await (await visit(app)).review(id)).get()).html).toContain('was private where it came from');
  await app.client.deletePost(id);
  expect(await synd(app, 'import', folderOf(files))).toMatchObject({ imported: 0, existing: 5 });
  expect(await synd(app, 'import', `${folderOf(files)}/blog`, '--dry-run')).toMatchObject({ imported: 0, existing: 2 });
});

it('tells another post from a changed file of the same name and date', async () => {
  const blog = (title: string, body: string) =>
    folderOf({ 'hello.md': md(`title: ${title}\ndate: 2019-01-01\nprivate: true`, body) });
  const cli = (...args: string[]) => runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });
  const [one, two] = [blog('One', 'first blog'), blog('Two', 'second blog')];
  expect((await cli('import', one, '--dry-run')).stdout).toMatch(/^private +hello.md -> \/posts\/hello\/$/m);
  expect(await synd(app, 'import', one)).toMatchObject({ imported: 1 });
  expect(await synd(app, 'import', two)).toMatchObject({ imported: 1 });
  expect(await synd(app, 'import', two, '--dry-run')).toMatchObject({ imported: 0, existing: 1, warnings: [] });
  expect(await synd(app, 'import', blog('Two, retitled', 'second blog, edited'), '--dry-run')).toMatchObject({
    existing: 1,
    warnings: [{ name: 'hello.md', warning: expect.stringContaining('differs') }],
  });
  const above = folderOf({ 'in/hello.md': md('title: Three\ndate: 2019-01-01\ndraft: true', 'something else') });
  expect(await synd(app, 'import', above)).toMatchObject({ imported: 1 });
  expect(await synd(app, 'import', `${above}/in`, '--dry-run')).toMatchObject({ imported: 0, existing: 1 });
  expect((await cli('drafts')).stdout).toMatch(/draft, was private.*Two/);
  expect((await cli('export', folderOf())).stderr).not.toMatch(/Exporting \d/);
});

it('needs the approve scope, and takes only drafts while tokens may not approve', async () => {
  const published = folderOf({ 'p.md': md('title: P') });
  const { token } = await app.client.createToken({ name: 'agent', scope: 'draft' });
  expect(await synd({ url: app.url, token }, 'import', published)).toMatchObject({ code: 'forbidden' });
  await app.restart({ env: { SYND_TOKENS_APPROVE: 'off' } });
  expect(await synd(app, 'import', published)).toMatchObject({ error: expect.stringContaining('SYND_TOKENS_APPROVE') });
  expect(await synd(app, 'import', folderOf({ 'd.md': md('title: D\ndraft: true') }))).toMatchObject({ drafts: 1 });
});

it.each([
  ['https://old.example/blog/caf%C3%A9/', 'café/', 0],
  ['2020/a', '2020/a/', 0],
  ['/elsewhere/a/', 'elsewhere/a/', 1],
  ['https://old.example/blog/?p=1', 'posts/note/', 1],
  ['/blog/tags/a/', 'posts/note/', 1],
])('places the old address %s under a base URL with a path', async (address, path, warnings) => {
  const place = await placeOf(
    { source: 'a', status: 'published', body: '', address },
    EMPTY_CONTENT,
    'https://me.example/blog',
    new Set(),
  );
  expect([place.path, place.warnings.length]).toEqual([path, warnings]);
});
