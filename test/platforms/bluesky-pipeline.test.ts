import { expect, it } from 'vitest';
import { git, remoteFile } from '../support/git.js';
import { pagePath, usePipeline } from '../support/pipeline.js';

const stack = usePipeline();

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
