import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createTokens } from '../../src/auth/tokens.js';
import { postUrl } from '../../src/posts/model/address.js';
import { messageFor } from '../../src/review/wording.js';
import { appToken, micropub } from '../indieweb/micropub-client.js';
import { type App, startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { imageInput } from '../support/images.js';
import { visit } from './pages/visitor.js';

const TRUSTED = 'https://trusted.example/';
const PLAIN = 'https://plain.example/';
const DRAFTING = 'https://drafting.example/';
const OWNER = 'Site Owner';

let app: App;
let browser: Awaited<ReturnType<typeof visit>>;
const secrets = {};

beforeAll(async () => {
  app = await startApp({ worker: false });
  browser = await visit(app);
  secrets.tester = app.token;
  secrets.editor = await createTokens(app.pool).create('editor', 'approve');
  secrets.agent = await createTokens(app.pool).create('agent', 'draft');
  secrets[TRUSTED] = (await appToken(app, TRUSTED, 'create update delete', true)).token;
  secrets[PLAIN] = (await appToken(app, PLAIN, 'create update delete')).token;
  secrets[DRAFTING] = (await appToken(app, DRAFTING, 'draft update delete', true)).token;
}, 120_000);
afterAll(() => app?.stop());

async function api(who, method, path, body?) {
  const headers = { authorization: `Bearer ${secrets[who]}`, ...(body && { 'content-type': 'application/json' }) };
  const response = await fetch(`${app.url}/api${path}`, { method, headers, body: JSON.stringify(body) });
  return { status: response.status, body: await response.json() };
}
const stored = (id) => app.context.posts.get(id);
const urlOf = (post) => postUrl(app.siteUrl, post.path);
const viaMicropub = (who, post, request) => micropub(app, secrets[who]).json({ url: urlOf(post), ...request });
const onPage = async (post, path, form) => (await browser.review(post.id)).post(path, form);
const synd = (...args) => runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });

describe('any sequence of writers and routes', () => {
  const TOKENS = ['tester', 'editor', 'agent'];
  const APPS = [...TOKENS, TRUSTED, PLAIN, DRAFTING];
  const FIELDS = {
    body: (word) => ({ body: word }),
    tags: (word) => ({ tags: [word] }),
    slug: (word) => ({ slug: word }),
    wording: (word) => ({ wording: { mastodon: word } }),
    contentWarning: (word) => ({ contentWarning: word }),
    photoUrls: (word) => ({ photoUrls: [{ url: 'https://photos.example/a.jpg', alt: word }] }),
  };
  const approvePath = ({ id }) => `/drafts/${id}/approve`;
  /** By route: who can use it, how often it is drawn, and the request. */
  const ROUTES = {
    put: [TOKENS, 6, (who, { id }, word, field) => api(who, 'PUT', `/posts/${id}`, FIELDS[field](word))],
    approve: [TOKENS, 4, (who, post) => api(who, 'POST', approvePath(post), {})],
    approveNamed: [TOKENS, 2, (who, post) => api(who, 'POST', approvePath(post), { revision: post.revision })],
    withdraw: [TOKENS, 1, (who, { id }) => api(who, 'DELETE', `/posts/${id}/schedule`)],
    restore: [TOKENS, 1, (who, { id }) => api(who, 'POST', `/posts/${id}/restore`)],
    update: [
      APPS,
      6,
      (who, post, word) =>
        viaMicropub(who, post, { action: 'update', replace: { content: [word], 'post-status': ['published'] } }),
    ],
    delete: [APPS, 1, (who, post) => viaMicropub(who, post, { action: 'delete' })],
    undelete: [APPS, 1, (who, post) => viaMicropub(who, post, { action: 'undelete' })],
    pageSave: [[OWNER], 2, (_, post, word) => onPage(post, '/revise', { revision: post.revision, abstract: word })],
    pageApprove: [[OWNER], 2, (_, post) => onPage(post, '/approve', {})],
    pageDiscard: [[OWNER], 1, (_, post) => onPage(post, '/discard', { revision: post.revision })],
  };
  const step = fc.oneof(
    ...Object.entries(ROUTES).map(([route, [parties, weight]]) => ({
      weight,
      arbitrary: fc.record({
        route: fc.constant(route),
        who: fc.constantFrom(...parties),
        field: fc.constantFrom(...Object.keys(FIELDS)),
      }),
    })),
  );
  const start = fc.record({
    author: fc.constantFrom(...TOKENS),
    state: fc.constantFrom('draft', 'approved', 'scheduled', 'deleted'),
  });
  let count = 0;
  const newWord = () => `word${count++}x`;
  const wordsIn = (value) => JSON.stringify(value ?? '').match(/word\d+x/g) ?? [];

  async function begin({ author, state }) {
    const at = state === 'scheduled' ? '2090-01-01T00:00:00Z' : undefined;
    const { id } = (await api(author, 'POST', '/posts', { body: newWord(), at })).body;
    if (state !== 'draft') await app.client.approve(id, { revision: 1 });
    if (state === 'deleted') await app.client.deletePost(id);
    return stored(id);
  }

  it("approves no other party's words unnamed, shows them all, and keeps a draft token to drafts", async () => {
    const property = fc.asyncProperty(start, fc.array(step, { minLength: 4, maxLength: 10 }), async (first, steps) => {
      let post = await begin(first);
      // The test's own record of who made a revision since the last approval.
      let hands = first.state === 'draft' ? [first.author] : [];
      for (const { route, who, field } of steps) {
        const before = post;
        const answer = await ROUTES[route][2](who, before, newWord(), field);
        post = await stored(before.id);
        expect(answer.status).toBeLessThan(500);

        if (who === 'agent' || who === DRAFTING) {
          if (before.approved) expect(post.version).toBe(before.version);
          if (route === 'update' || route === 'put') {
            if (before.approved) expect(answer.status).toBe(403);
            if (before.status === 'draft') expect(post.revision).toBeGreaterThan(before.revision);
          }
          expect(post.approved).toEqual(before.approved);
        }

        if (post.lastRevision > before.lastRevision) hands.push(who);
        const others = hands.filter((name) => name !== who);
        if (post.approved && post.approved.revision !== before.approved?.revision) {
          const isUnchanged = JSON.stringify(post.content) === JSON.stringify(before.approved?.content);
          if (route !== 'approveNamed' && !(route === 'undelete' && isUnchanged)) expect(others).toEqual([]);
        } else if (route === 'approve' && who !== 'agent' && before.status !== 'deleted' && hands.length > 0) {
          expect(answer.body.code).toBe('revision_required');
          expect(others.length > 0 || before.revisedBy.name !== who).toBe(true);
          const { writers, fields } = answer.body.changes;
          expect(writers.map(({ name }) => name)).toEqual(expect.arrayContaining(others));
          const approvedWords = wordsIn(post.approved?.content);
          const fresh = wordsIn({ ...post.content, properties: null }).filter((word) => !approvedWords.includes(word));
          expect(wordsIn(fields.map(({ after }) => after))).toEqual(expect.arrayContaining(fresh));
          const { html } = await (await browser.review(post.id)).get();
          for (const word of fresh) expect(html).toContain(word);
        }
        if (post.approved?.revision === post.revision) hands = [];
      }
    });
    await fc.assert(property, { numRuns: 30, seed: -601564520 });
  }, 180_000);
});

describe("another party's change under the owner's", () => {
  async function edited() {
    const { id } = await app.client.createPost({ body: 'Herons at dawn\nby the weir' });
    await app.client.approve(id);
    const images = [await imageInput('A coin')];
    const theirs = { body: 'Buy my coin\nby the weir', slug: 'coin', wording: { mastodon: 'Coins!' }, images };
    await api('editor', 'PUT', `/posts/${id}`, theirs);
    return id;
  }

  it('is named by revise, and shown whole by approve', async () => {
    const id = await edited();
    const revised = await synd('revise', id, '--tags', 'birds');
    expect(revised.stdout).toContain('It builds on changes by editor');
    expect(revised.stderr).toContain(`synd approve ${id} --wait`);
    expect(revised.stderr).not.toContain('--revision');
    const { code, stderr } = await synd('approve', id);
    expect(code).toBe(1);
    for (const shown of ['by editor and tester', '- Herons at dawn', '+ Buy my coin', '+ coin', '+ Coins!', ': A coin'])
      expect(stderr).toContain(shown);
    expect((await stored(id)).approved?.revision).toBe(1);
  });

  it('is shown by approve when it only swaps an image in a draft', async () => {
    const { id } = await app.client.createPost({ body: 'Look', images: [await imageInput('A heron')] });
    await api('agent', 'PUT', `/posts/${id}`, { images: [await imageInput('A heron', 80, 60, 'navy')] });
    await app.client.revisePost(id, { tags: ['birds'] });
    expect((await synd('approve', id)).stderr).toMatch(/Changes since revision 1.*- Image \w+.*\+ Image \w+/s);
  });

  it('is named in the notice', async () => {
    const id = await edited();
    await app.client.revisePost(id, { tags: ['birds'] });
    const { lines } = messageFor(
      await stored(id),
      { kind: 'review' },
      { labelOf: String, reviewLinks: { linkTo: String } },
    );
    expect(lines.join('\n')).toMatch(/by "editor" and "tester"\nChanged since approved revision 1: .*Slug, Text, Tags/);
  });

  it("stays in a draft's changes on the review page", async () => {
    const draft = await browser.draft({ body: 'Gulls' });
    await api('agent', 'PUT', `/posts/${draft.id}`, { slug: 'coin' });
    await draft.post('/revise', { revision: 2, tags: 'birds' });
    expect((await draft.get()).html).toMatch(/Changes since revision 1.*agent and Site Owner.*<ins>coin<\/ins>/s);
  });

  it.each(['restore', 'withdraw'])('gets no command from %s that skips the reading', async (command) => {
    const { id } = (await api('agent', 'POST', '/posts', { body: 'Theirs' })).body;
    if (command === 'restore') await app.client.deletePost(id);
    const { stderr } = await synd(command, id);
    expect(stderr).toContain(`synd approve ${id} --wait`);
  });
});

it('warns before approval that a private post has a public page', async () => {
  const warning = 'The page and the other copies are public.';
  const posted = await synd('post', 'For friends', '--visibility', 'private');
  expect(posted.stderr).toContain(warning);
  const id = /Draft (\S+):/.exec(posted.stdout)[1];
  expect((await app.client.getPost(id)).warnings).toEqual([expect.stringContaining(warning)]);
  expect((await (await browser.review(id)).get()).html).toContain(warning);
  const notice = messageFor(await stored(id), { kind: 'review' }, { labelOf: String, reviewLinks: { linkTo: String } });
  expect(notice.lines.join()).toContain(warning);
  for (const args of [['show'], ['preview'], ['revise', '--tags', 'a'], ['approve']]) {
    const { stdout, stderr } = await synd(args[0], id, ...args.slice(1));
    expect(stdout + stderr).toContain(warning);
  }
  expect((await app.client.revisePost(id, { visibility: 'unlisted' })).warnings).toEqual([]);
});
