import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { messageFor } from '../../src/review/wording.js';
import { type App, startApp } from '../support/app.js';
import { runCli } from '../support/cli.js';
import { imageInput, picture } from '../support/images.js';
import { appToken, entry, file, type Micropub, micropub, ownToken, postAt } from './micropub-client.js';

let app: App;
let trusted: Micropub;
let plain: Micropub;

beforeAll(async () => {
  app = await startApp({ worker: false });
  trusted = await appToken(app, 'https://trusted.example/', 'create update delete', true);
  plain = await appToken(app, 'https://plain.example/', 'create update delete');
}, 120_000);
afterAll(() => app?.stop());

const replace = (content: string, more = {}) => ({ replace: { content: [content], ...more } });
const PUBLISH = { 'post-status': ['published'] };

describe('the gate', () => {
  it('holds a post, and keeps its address through every change', async () => {
    const first = await plain.form('content=Same words');
    const { status, url, body } = await plain.form('content=Same words');
    expect([status, body.awaits_approval]).toEqual([202, true]);
    expect(url).toMatch(/\/posts\/same-words-2\/$/);
    await plain.json({ action: 'delete', url: first.url });
    expect((await plain.update(url, replace('Other words', PUBLISH))).status).toBe(200);
    const { id } = await postAt(app, url);
    await app.client.revisePost(id, { body: 'By the owner' });
    await plain.json({ action: 'delete', url });
    expect((await plain.query(`q=source&url=${url}`)).status).toBe(400);
    await plain.json({ action: 'undelete', url });
    expect(await plain.source(url)).toMatchObject({ content: ['By the owner'], 'post-status': ['draft'], url: [url] });
  });

  it.each(['post-status=draft', 'visibility=private'])('holds a post with %s from any token', async (field) => {
    const { status, url } = await trusted.form(`content=${field}&${field}`);
    await trusted.update(url, replace('Changed'));
    expect([status, (await postAt(app, url)).status]).toEqual([202, 'draft']);
    await trusted.update(url, { replace: PUBLISH });
    expect((await postAt(app, url)).status).toBe(field.includes('private') ? 'draft' : 'approved');
  });

  it('lets a token that may not approve do no more to an approved post than propose an edit', async () => {
    const { url } = await trusted.form('content=Approved words');
    expect(await plain.json({ action: 'delete', url })).toMatchObject({ status: 403, body: { error: 'forbidden' } });
    await plain.update(url, replace('Proposed'));
    expect(await postAt(app, url)).toMatchObject({ status: 'approved', revision: 2, approvedRevision: 1 });
  });

  it("never approves someone else's waiting edit, by updates or by undeleting", async () => {
    const { url } = await trusted.form('content=Mine');
    await plain.update(url, replace('Theirs'));
    for (const tag of ['a', 'b']) await trusted.update(url, { add: { category: [tag] }, replace: PUBLISH });
    expect(await postAt(app, url)).toMatchObject({ revision: 4, approvedRevision: 1 });
    for (const action of ['delete', 'undelete']) await trusted.json({ action, url });
    expect((await postAt(app, url)).status).toBe('draft');
  });

  it('says that an approved post cannot become a draft', async () => {
    const { url } = await trusted.form('content=Stays up');
    const { body } = await trusted.update(url, { replace: { 'post-status': ['draft'] } });
    expect(body.error_description).toContain('Delete it to take it down');
  });

  it('refuses to make an approved post private', async () => {
    const { url } = await trusted.form('content=Stays public');
    const { status, body } = await trusted.update(url, replace('Secret', { visibility: ['private'] }));
    expect([status, body.error_description]).toEqual([400, expect.stringContaining('cannot become private')]);
    expect(await postAt(app, url)).toMatchObject({ revision: 1, visibility: 'public' });
  });

  it('warns everywhere that a private post becomes public', async () => {
    const warning = 'Approving it makes it public.';
    const synd = (...args) => runCli(args, { env: { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token } });
    const { id } = await postAt(app, (await micropub(app).form('content=Diary&visibility=private')).url);
    const parts = { labelOf: String, reviewLinks: { linkTo: () => '' } } as never;
    const { lines } = messageFor(await app.context.posts.get(id), { kind: 'review' } as never, parts);
    expect(lines.join()).toContain(warning);
    expect((await synd('show', id)).stdout).toContain(warning);
    expect(await synd('approve', id)).toMatchObject({ code: 1, stderr: expect.stringContaining(warning) });
    expect(await synd('approve', id, '--revision', '1')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(warning),
    });
    expect((await app.client.createPost({ body: 'For followers', visibility: 'private' })).importedAsPrivate).toBe(
      false,
    );
  });

  it("gives a deleted draft's address to no other post", async () => {
    const { url } = await trusted.form('content=Twice&post-status=draft');
    await trusted.json({ action: 'delete', url });
    await app.context.log.rebuildProjections();
    const other = await trusted.form('content=Twice');
    expect(other.url).toMatch(/\/twice-2\/$/);
    for (const action of ['delete', 'undelete']) expect((await trusted.json({ action, url })).status).toBe(200);
    expect([(await postAt(app, url)).status, (await postAt(app, other.url)).status]).toEqual(['draft', 'approved']);
  });

  it('keeps an address that a list gave, or that a post has left', async () => {
    const { id } = await app.client.createPost({ body: 'Listed' });
    await plain.query('q=source&filter=Listed');
    await app.client.revisePost(id, { body: 'Moved on' });
    expect((await plain.form('content=Listed')).url).toMatch(/\/listed-2\/$/);
  });

  it('schedules a post with a date to come', async () => {
    const { status, url } = await trusted.json(entry({ content: ['Later'], published: ['2090-01-01T10:00:00+0100'] }));
    expect([status, (await postAt(app, url)).dueAt]).toEqual([202, '2090-01-01T09:00:00.000Z']);
  });

  it("goes by the scope of synd's own tokens", async () => {
    expect((await (await ownToken(app, 'drafter', 'draft')).form('content=Drafted')).status).toBe(202);
    expect((await (await ownToken(app, 'reader', 'read')).form('content=Read')).body.error).toBe('insufficient_scope');
  });

  it('leaves alone what an update does not name', async () => {
    const images = [await imageInput('A square')];
    await app.client.createPost({ kind: 'long', title: 'Docker', body: 'Docker is big.', images, language: 'de' });
    const url = new URL('/posts/docker/', (await plain.form('content=Any')).url).href;
    const before = await postAt(app, url);
    await plain.update(url, { add: { category: ['tools'] } });
    const kept = { kind: 'long', title: 'Docker', body: before.body, images: before.images, language: 'de', to: 'all' };
    expect(await postAt(app, url)).toMatchObject({ ...kept, tags: ['tools'] });
  });

  it("gives an app the owner's edit, and not the HTML that it once sent", async () => {
    const { url } = await plain.json(entry({ content: [{ html: '<p>Sent</p>' }] }));
    await app.client.revisePost((await postAt(app, url)).id, { body: 'Edited' });
    expect((await plain.source(url)).content).toEqual(['Edited']);
  });
});

describe('a check-in with no text', () => {
  const MILL = 'geo:51.0543,3.7174;name=The Mill;url=https://mill.example/';
  it.each([
    [{ checkin: MILL }, 'At The Mill'],
    [{ checkin: MILL, 'location-visibility': 'public' }, 'At The Mill'],
    [{ checkin: MILL, 'location-visibility': 'protected' }, 'At The Mill'],
    [{ checkin: MILL, 'location-visibility': 'Private' }, 'Checked in'],
    [{ checkin: 'GEO:51.0543,3.7174;u=35;name=Caf%C3%A9' }, 'At Café'],
    [{ checkin: 'geo:51.0543,3.7174;name=100% Tea; Cake' }, 'At 100% Tea; Cake'],
    [{ checkin: 'geo:51.0543,3.7174' }, 'Checked in'],
    [{ checkin: 'geo:51.0543,3.7174;name=51.0543, 3.7174' }, 'Checked in'],
    [{ checkin: 'https://maps.example/?mlat=51.0543&mlon=3.7174' }, 'Checked in'],
    [{ checkin: { type: ['h-card'], properties: { latitude: [51.0543], longitude: [3.7174] } } }, 'Checked in'],
    [{ checkin: { type: ['h-card'], properties: { name: ['Home'] } }, 'location-visibility': 'private' }, 'Checked in'],
  ])('gives no coordinates for %j', async (properties, body) => {
    const { url } = await trusted.json(entry({ content: '', ...properties }));
    const post = await postAt(app, url);
    expect(post.body).toBe(body);
    expect(url + post.slug + post.title).not.toMatch(/0543/);
  });

  it('drops the name when an update hides the place', async () => {
    const { url } = await trusted.json(entry({ checkin: MILL }));
    await trusted.update(url, { add: { category: ['tea'] } });
    expect((await postAt(app, url)).body).toBe('At The Mill');
    await trusted.update(url, { replace: { 'location-visibility': ['private'] } });
    expect((await postAt(app, url)).body).toBe('Checked in');
  });

  it('warns of coordinates that a draft holds already', async () => {
    expect((await app.client.createPost({ body: `At ${MILL}` })).warnings.join()).toContain('coordinates');
  });
});

it('answers a request with no query, which is how micropub-helper checks a token', async () => {
  expect((await plain.send('/micropub')).status).toBe(200);
  expect((await micropub(app, 'wrong').send('/micropub')).status).toBe(401);
});

describe('uploads', () => {
  it('serves no image by its hash alone', async () => {
    const { url } = await plain.upload(await picture());
    const { images } = await app.client.createPost({ body: '', images: [await imageInput('Secret', 9, 9, 'black')] });
    const hash = images[0]?.hash ?? '';
    expect((await fetch(url.replace(/[\da-f]{64}/, hash))).status).toBe(404);
    expect((await fetch(`${app.url}/micropub/media/${hash}.jpeg`)).status).toBe(404);
  });

  it('refuses a file that is no image', async () => {
    expect((await plain.upload(Buffer.from('<svg/>'))).body.error_description).toContain('is not an image');
    expect((await plain.multipart([['video', file(await picture())]])).body.error_description).toContain('images only');
  });

  it('asks for the token in the header before it takes a large body', async () => {
    const { status, body } = await micropub(app, null).upload(Buffer.alloc(9_000_000), ['access_token', app.token]);
    expect([status, body.error_description]).toEqual([413, expect.stringContaining('Authorization header')]);
  });
});

describe('bad input', () => {
  const deep = JSON.parse(`${'['.repeat(50)}${']'.repeat(50)}`);
  it.each([
    [entry({}), 'is empty'],
    [{ type: ['h-event'], properties: { name: ['Party'] } }, 'entries only'],
    [{ type: ['h-entry'] }, 'no properties'],
    [entry({ 'like-of': ['javascript:alert(1)'] }), 'not a web address'],
    [entry({ photo: ['data:image/png;base64,AAAA'] }), 'needs a web address'],
    [entry({ content: ['x'], published: ['soon'] }), 'cannot be read'],
    [entry({ content: ['x'], visibility: ['friends'] }), 'public, unlisted, private'],
    [entry({ content: ['x'], 'mp-syndicate-to': ['myspace'] }), 'myspace'],
    [entry({ content: ['x'], mood: ['a\0b'] }), 'binary data'],
    [entry({ content: ['x'], mood: deep }), 'nested'],
    [{ action: 'burn', url: 'x' }, 'not known'],
    [{ action: 'delete' }, 'names no post'],
    [{ action: 'delete', url: 'https://elsewhere.example/posts/mine/' }, 'No post has that address'],
  ])('refuses %j', async (request, words) => {
    const { status, body } = await trusted.json(request);
    expect({ status, ...body }).toEqual({
      status: 400,
      error: 'invalid_request',
      error_description: expect.stringContaining(words),
    });
  });

  it.each([
    ['application/json', '{'],
    ['text/plain', 'words'],
    ['multipart/form-data', 'no boundary'],
    ['multipart/form-data; boundary=x', '--x\r\nContent-Disposition: form-data; name="content"\r\n\r\ncut sho'],
  ])('refuses a broken body of %s', async (type, body) => {
    expect((await trusted.send('/micropub', body, type)).status).toBe(400);
  });

  it('refuses an unknown query, and any query without a token', async () => {
    expect((await trusted.query('q=weather')).status).toBe(400);
    expect((await micropub(app, 'wrong').query('q=source')).status).toBe(401);
  });
});
