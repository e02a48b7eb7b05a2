import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type App, startApp } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { picture } from '../support/images.js';
import { appToken, entry, file, type Micropub, micropub, pageOf, postAt } from './micropub-client.js';

const [SUNSET, CITY] = ['https://photos.example/sunset.jpg', 'https://photos.example/city.jpg'];
let app: App;
let client: Micropub;

beforeAll(async () => {
  app = await startApp();
  client = micropub(app);
}, 120_000);
afterAll(() => app?.stop());

const tagsOf = async ({ url }: { url: string }) => (await postAt(app, url)).tags;
const answers = (url: string, status: number) => eventually(async () => expect((await fetch(url)).status).toBe(status));

// Side by side, so that the posts share pushes.
describe.concurrent('the cases of micropub.rocks', { timeout: 120_000 }, () => {
  it('100: a form', async () => {
    expect(await pageOf(await client.form('h=entry&content=Case 100 %26 more'))).toContain('Case 100 &amp; more');
  });
  it('101: a form with two categories', async () => {
    expect(await tagsOf(await client.form('h=entry&content=101&category[]=a&category[]=b'))).toEqual(['a', 'b']);
  });
  it('104: a form with a photo by address', async () => {
    expect(await pageOf(await client.form(`h=entry&content=104&photo=${SUNSET}`))).toContain(`src="${SUNSET}"`);
  });
  it('107: a form with one category', async () => {
    expect(await tagsOf(await client.form('h=entry&content=107&category=a'))).toEqual(['a']);
  });
  it('200: JSON', async () => {
    expect(await pageOf(await client.json(entry({ content: ['Case 200'] })))).toContain('Case 200');
  });
  it('201: JSON with two categories', async () => {
    expect(await tagsOf(await client.json(entry({ content: ['201'], category: ['a', 'b'] })))).toEqual(['a', 'b']);
  });
  it('202: HTML content', async () => {
    const content = [{ html: '<p>Case 202 is <b>bold</b> and <i>italic</i>.<script>alert(1)</script></p>' }];
    const made = await client.json(entry({ content }));
    const page = await pageOf(made);
    expect(page).toContain('<strong>bold</strong> and <em>italic</em>');
    expect(page).not.toContain('alert(1)');
    expect((await client.source(made.url)).content).toEqual(content);
  });
  it('203: JSON with a photo by address', async () => {
    expect(await pageOf(await client.json(entry({ content: ['203'], photo: [SUNSET] })))).toContain(`src="${SUNSET}"`);
  });
  it('204: a nested object', async () => {
    const checkin = [{ type: ['h-card'], properties: { name: ['A cafe'], latitude: [45.5243], longitude: [-122.68] } }];
    const sent = { published: ['2017-05-31T12:03:36-07:00'], content: ['204'], checkin };
    const { url } = await client.json(entry(sent));
    expect(await client.source(url)).toMatchObject(sent);
    expect(JSON.stringify(await postAt(app, url))).not.toContain('latitude');
  });
  it('205: a photo with alt text', async () => {
    const page = await pageOf(await client.json(entry({ content: ['205'], photo: [{ value: SUNSET, alt: 'Dusk' }] })));
    expect(page).toMatch(/<img[^>]*sunset\.jpg[^>]*alt="Dusk"/);
  });
  it('206: two photos by address', async () => {
    const page = await pageOf(await client.json(entry({ content: ['206'], photo: [SUNSET, CITY] })));
    for (const url of [SUNSET, CITY]) expect(page).toContain(`src="${url}"`);
  });
  it.each([
    [300, 'photo', ['red']],
    [301, 'photo[]', ['green', 'blue']],
  ])('%i: multipart with files as %s', async (number, name, colours) => {
    const photos = await Promise.all(colours.map((colour) => picture(80, 60, colour)));
    const made = await client.multipart([
      ['content', `${number}`],
      ...photos.map((bytes): [string, File] => [name, file(bytes)]),
    ]);
    const page = await pageOf(made);
    const { images } = await postAt(app, made.url);
    expect(images).toHaveLength(colours.length);
    for (const { hash } of images) expect(page).toContain(hash.slice(0, 8));
  });

  it('400: replacing the content', async () => {
    const { url } = await client.json(entry({ content: ['400 before'] }));
    expect((await client.update(url, { replace: { content: ['400 after'] } })).status).toBe(200);
    await eventually(async () => expect(await (await fetch(url)).text()).toContain('400 after'));
  });
  it.each([
    [401, ['a'], { add: { category: ['b'] } }, ['a', 'b']],
    [402, undefined, { add: { category: ['a'] } }, ['a']],
    [403, ['a', 'b'], { delete: { category: ['b'] } }, ['a']],
    [404, ['a', 'b'], { delete: ['category'] }, undefined],
  ])('%i: changing the categories %j with %j', async (number, category, operations, expected) => {
    const { url } = await client.json(entry({ content: [`${number}`], category }));
    expect((await client.update(url, operations)).status).toBe(200);
    expect((await client.source(url)).category).toEqual(expected);
    expect(await postAt(app, url)).toMatchObject({ approvedRevision: 2, body: `${number}` });
  });
  it('405: a replacement that is no object', async () => {
    const { url } = await client.json(entry({ content: ['405'] }));
    expect(await client.update(url, { replace: 'text' })).toMatchObject({
      status: 400,
      body: { error: 'invalid_request' },
    });
  });

  it.each([
    [500, 'form', false],
    [501, 'JSON', false],
    [502, 'form', true],
    [503, 'JSON', true],
  ])('%i: deleting by %s, undeleting: %s', async (number, format, undeletes) => {
    const made = await client.form(`content=${number}`);
    const { url } = made;
    const act = (action: string) =>
      format === 'form' ? client.form(`action=${action}&url=${url}`) : client.json({ action, url });
    await pageOf(made);
    expect((await act('delete')).status).toBe(200);
    expect((await app.settled((await postAt(app, url)).id)).status).toBe('deleted');
    const gone = await fetch(url);
    expect(gone.ok ? await gone.text() : '').not.toContain('e-content');
    if (!undeletes) return;
    expect((await act('undelete')).status).toBe(200);
    expect((await app.settled((await postAt(app, url)).id)).status).toBe('published');
    await answers(url, 200);
  });

  it('600: the configuration', async () => {
    expect(await client.query('q=config')).toMatchObject({ status: 200, body: { 'syndicate-to': [] } });
  });
  it('601: the networks', async () => {
    expect((await client.query('q=syndicate-to')).body).toEqual({ 'syndicate-to': [] });
  });
  it('602: the source', async () => {
    const sent = { content: [' Case 602, *as*\r\nsent <3 '], category: ['a', 'b'] };
    const { url } = await client.json(entry(sent));
    expect((await client.query(`q=source&url=${url}`)).body).toMatchObject(entry(sent));
  });
  it('603: some properties of the source', async () => {
    const properties = { content: ['603'], category: ['a', 'b'] };
    const { url } = await client.json(entry(properties));
    const { body } = await client.query(`q=source&properties[]=content&properties[]=category&url=${url}`);
    expect(body).toEqual({ properties });
  });

  it.each([
    [700, 'jpeg'],
    [701, 'png'],
    [702, 'gif'],
  ] as const)('%i: uploading a %s', async (_number, format) => {
    const endpoint = new URL((await client.query('q=config')).body['media-endpoint']);
    expect([endpoint.port, endpoint.pathname]).toEqual([new URL(app.url).port, '/micropub/media']);
    const { status, url } = await client.upload(
      await sharp(await picture())
        .toFormat(format)
        .toBuffer(),
    );
    const served = await fetch(url);
    expect([status, served.status, served.headers.get('content-type')]).toEqual([201, 200, `image/${format}`]);
  });

  it('800: the token in the header', async () => {
    expect((await client.form('h=entry&content=800')).status).toBe(201);
  });
  it('801: the token in the form', async () => {
    expect((await micropub(app, null).form(`h=entry&content=801&access_token=${app.token}`)).status).toBe(201);
  });
  it('802: the token is not stored', async () => {
    const { url } = await client.form(`h=entry&content=802&access_token=${app.token}`);
    const source = await client.source(url);
    expect(source.content).toEqual(['802']);
    expect(source).not.toHaveProperty('access_token');
    expect(JSON.stringify((await app.pool.query('SELECT * FROM synd.events')).rows)).not.toContain(app.token);
  });
  it('803: no token', async () => {
    expect(await micropub(app, null).form('content=803')).toMatchObject({
      status: 401,
      body: { error: 'unauthorized' },
    });
  });
  it('804: a token without the create scope', async () => {
    const editor = await appToken(app, 'https://editor.example/', 'update');
    expect(await editor.form('content=804')).toMatchObject({
      status: 401,
      body: { error: 'insufficient_scope', scope: 'create' },
    });
  });
  it('805, with a departure: only two tokens that differ are refused', async () => {
    const refused = await client.form('content=eighthundredfive&access_token=another');
    expect(refused).toMatchObject({ status: 400, body: { error: 'invalid_request' } });
    expect(await app.context.posts.list({ q: 'eighthundredfive' })).toEqual([]);
  });
});
