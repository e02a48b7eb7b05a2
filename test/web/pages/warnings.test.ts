import { expect, it } from 'vitest';
import { messageFor } from '../../../src/review/wording.js';
import { runCli } from '../../support/cli.js';
import { usePipeline } from '../../support/pipeline.js';
import { visit } from './visitor.js';

const stack = usePipeline();
const synd = (...args) => runCli(args, { env: { SYND_SERVICE_URL: stack.app.url, SYND_AUTH_TOKEN: stack.app.token } });
const LONG = `${'word '.repeat(114)}ok`;
const CUT = /^Cut: 272 over on Bluesky\. .*make it a thread/;

it('tells of a cut copy on every route, in the notice and on the command line', async () => {
  const { client, context } = stack.app;
  const posted = await synd('post', LONG, '--to', 'bluesky');
  const [id] = /[\da-f-]{36}/.exec(posted.stdout);
  const { warnings } = await client.getPost(id);
  expect(warnings).toEqual([expect.stringMatching(CUT)]);
  for (const list of [await client.listPosts(), await client.listDrafts()])
    expect(list.find((post) => post.id === id).warnings).toEqual(warnings);
  const parts = { labelOf: String, reviewLinks: { linkTo: String } };
  expect(messageFor(await context.posts.get(id), { kind: 'review' }, parts).lines).toContain(warnings[0]);
  expect(posted.stderr).toContain(warnings[0]);
  expect((await synd('preview', id)).stdout).toContain('bluesky (Cut: 272 over)');
  expect((await synd('approve', id)).stderr).toContain(warnings[0]);
  expect((await stack.app.settled(id)).warnings).toEqual(warnings);
});

it('shows a cut on the review page as one types, and never its count', async () => {
  const draft = await (await visit(stack.app)).draft({ body: 'Short' });
  const typed = async (form) => JSON.parse((await draft.post('/preview', { revision: 1, ...form })).html).regions;
  const regions = await typed({ body: LONG });
  for (const name of ['warnings', 'counts', 'count-bluesky', 'tally-bluesky'])
    expect(regions[name]).toContain('Cut: 272 over');
  expect(JSON.stringify(regions)).not.toMatch(/\d ?\/ ?300/);
  expect(JSON.stringify(await typed({ body: LONG, thread: 'true' }))).not.toContain('Cut:');
});

it('tells what the page will not show, while typing, in a draft and after publishing', async () => {
  const body = 'Hello <script>alert(1)</script>';
  const draft = await (await visit(stack.app)).draft({ body: 'Hello', to: [] });
  expect(JSON.parse((await draft.post('/preview', { revision: 1, body })).html).regions.warnings).toContain('script');
  const { warnings } = await stack.app.client.revisePost(draft.id, { body });
  expect(warnings).toEqual([expect.stringContaining('script')]);
  expect((await stack.app.client.approve(draft.id)).warnings).toEqual(warnings);
  await stack.app.client.revisePost(draft.id, { body: 'Mended' });
  await draft.post('/discard', { revision: 3 });
  expect(await stack.app.settled(draft.id)).toMatchObject({ body, warnings });
});

it('says what an edit will do to each copy, and that is what happens', async () => {
  const { client } = stack.app;
  const { id } = await stack.app.publish({ body: 'First words', to: ['bluesky', 'mastodon'] });
  const effects = async () => (await client.preview(id)).map(({ platform, effect }) => `${platform} ${effect}`);

  expect((await client.revisePost(id, { abstract: 'For the page' })).warnings).toEqual([]);
  expect(await effects()).toEqual(['bluesky unchanged', 'mastodon unchanged']);

  const { warnings } = await client.revisePost(id, { body: 'Second words' });
  expect(warnings).toEqual([expect.stringContaining('Bluesky cannot take this edit')]);
  expect(await effects()).toEqual(['bluesky outdated', 'mastodon edited']);
  expect((await synd('preview', id)).stdout).toMatch(/left outdated.*First words.*edited in place.*Second words/s);
  await client.approve(id);
  expect(await stack.app.settled(id)).toMatchObject({
    warnings: [],
    copies: [{ outdated: true }, { outdated: false }],
  });

  const dropped = await client.revisePost(id, { to: ['mastodon'] });
  expect(dropped.warnings).toEqual([expect.stringContaining('deletes the copy on Bluesky')]);
  expect(await effects()).toEqual(['bluesky removed', 'mastodon unchanged']);
  await client.approve(id);
  await stack.app.settled(id);
  await client.revisePost(id, { to: 'all' });
  expect(await effects()).toEqual(expect.arrayContaining(['bluesky new', 'mastodon unchanged']));
});

it('keeps the warnings through a withdrawal, whose event holds none', async () => {
  const { client } = stack.app;
  const { id, warnings } = await client.createPost({ body: LONG, to: ['bluesky'], at: '2099-01-01T09:00:00Z' });
  await client.approve(id);
  expect(warnings).toHaveLength(1);
  expect((await client.withdraw(id)).warnings).toEqual(warnings);
});

it('makes a note an article when a title is typed, until the first approval', async () => {
  const { client } = stack.app;
  const draft = await (await visit(stack.app)).draft({ body: 'The ice went out', to: [] });
  const save = async (revision, form) => {
    expect((await draft.post('/revise', { revision, ...form })).status).toBe(303);
    return (await client.getPost(draft.id)).kind;
  };
  expect(await save(1, { title: 'Thaw' })).toBe('long');
  expect(await save(2, { title: '' })).toBe('short');
  await client.revisePost(draft.id, { title: 'Thaw' });
  expect(await save(4, { title: 'Thaw', body: 'It went' })).toBe('short');
  expect(await save(5, { title: 'Thaw', article: 'on' })).toBe('long');
  expect(await save(6, { title: '' })).toBe('short');
  await client.approve(draft.id, { revision: 7 });
  expect(await save(7, { title: 'Too late' })).toBe('short');
  await expect(client.revisePost(draft.id, { kind: 'long' })).rejects.toThrow('no longer become');
});

it("warns that a note's title reaches no copy, and changes the kind when asked", async () => {
  const { id, kind, warnings } = await stack.app.client.createPost({ body: 'The ice went out', title: 'Thaw' });
  expect([kind, warnings]).toEqual(['short', [expect.stringMatching(/reaches no copy.*--long/)]]);
  expect(JSON.parse((await synd('revise', id, '--long', '--json')).stdout)).toMatchObject({
    kind: 'long',
    warnings: [],
  });
  expect(JSON.parse((await synd('revise', id, '--short', '--json')).stdout)).toMatchObject({ kind, warnings });
});

it("puts an imported draft's warnings in the report", async () => {
  const { url, token } = stack.app;
  const response = await fetch(`${url}/api/import`, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: JSON.stringify({ items: [{ source: 'long.md', status: 'draft', body: LONG, to: ['bluesky'] }] }),
  });
  const [{ id, warnings }] = await response.json();
  expect(warnings).toEqual([expect.stringMatching(CUT)]);
  expect((await stack.app.client.getPost(id)).warnings).toEqual(warnings);
});

it("works a draft's warnings out again when the networks change", async () => {
  const { id, warnings } = await stack.app.client.createPost({ body: LONG });
  expect(warnings).toEqual([expect.stringMatching(CUT), expect.stringContaining('Cut: 72 over on Mastodon')]);
  await stack.app.restart({ env: { ...stack.networks.env, SYND_MASTODON_INSTANCE: '', SYND_MASTODON_TOKEN: '' } });
  expect((await stack.app.client.getPost(id)).warnings).toEqual([warnings[0]]);
  expect((await stack.app.client.listDrafts()).find((post) => post.id === id).warnings).toEqual([warnings[0]]);
});
