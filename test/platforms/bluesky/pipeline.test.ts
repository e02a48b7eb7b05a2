import { afterAll, expect, it } from 'vitest';
import { eventually } from '../../support/eventually.js';
import { git, remoteFile } from '../../support/git.js';
import { imageInput } from '../../support/images.js';
import { startNtfy } from '../../support/ntfy.js';
import { pagePath, usePipeline } from '../../support/pipeline.js';

const ntfy = await startNtfy();
const stack = usePipeline({ env: ntfy.env });
afterAll(() => ntfy.stop());

it('case 5: a renamed article keeps its address, its one copy and its verification', async () => {
  const { app, networks } = stack;
  const { id, url } = await app.publish({
    kind: 'long',
    title: 'a_b',
    abstract: 'Renamed later',
    body: 'Text',
    to: ['bluesky'],
  });
  const before = (await networks.holding('Renamed later')).bluesky;
  await app.client.revisePost(id, { title: 'a/b' });
  await app.client.approve(id);
  await app.settled(id);
  await app.client.rebuildSite();
  expect(await app.settled(id)).toMatchObject({ id, url, title: 'a/b' });
  expect((await networks.holding('Renamed later')).bluesky).toEqual([before[0]]);

  const [document, publication] = before[0].value.embed.external.associatedRefs;
  expect(remoteFile(app.remote, pagePath(url))).toContain(`<link rel="site.standard.document" href="${document.uri}">`);
  const [file] = git(app.remote, 'ls-tree', '-r', '--name-only', 'HEAD', '.well-known').split('\n');
  expect(remoteFile(app.remote, file)).toBe(publication.uri);
});

it('case 2: a notice that keeps failing is tried again, and the post is not', async () => {
  const { app, networks } = stack;
  const { id } = await app.client.createPost({ body: 'Told once', to: ['bluesky'] });
  await eventually(() => expect(ntfy.about(id)).toHaveLength(1));
  let refusals = 0;
  ntfy.state.fault = () => {
    refusals++;
    return [500, { error: 'internal error' }];
  };
  await app.client.approve(id);
  await eventually(async () => {
    expect(refusals).toBeGreaterThan(1);
    expect(await app.client.getPost(id)).toMatchObject({ status: 'published', copies: [{ status: 'sent' }] });
  });
  expect(await networks.counts('Told once')).toEqual({ bluesky: 1, mastodon: 0 });
});

it("sends the image in a note's text, and its emoji tag and cashtag", async () => {
  const { app, networks } = stack;
  const { data } = await imageInput('', 80, 60);
  const body = 'Look who came ![A gull](gull.jpg) #🐦 $acme';
  await app.publish({ body, attachments: [{ path: 'gull.jpg', data }] });
  const [{ value }] = (await networks.holding('Look who came')).bluesky;
  expect(value).toMatchObject({
    text: 'Look who came #🐦 $acme',
    embed: { images: [{ alt: 'A gull' }] },
    facets: [{ features: [{ tag: '🐦' }] }, { features: [{ tag: '$ACME' }] }],
  });
  expect(await networks.counts('Look who came')).toEqual({ bluesky: 1, mastodon: 1 });
});
