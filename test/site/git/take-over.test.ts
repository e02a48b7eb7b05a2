import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { detectGenerator } from '../../../src/site/pages/detect-generator.js';
import {
  commitFiles,
  createRemote,
  git,
  pushFromElsewhere,
  rejectPushes,
  remoteFile,
  remoteFiles,
} from '../../support/git.js';
import { post, signal, useSite } from '../fixture.js';

const world = useSite();
const ONE = 'posts/one/index.html';
const JEKYLL = { '_config.yml': 'title: Pond', '_posts/2021-01-01-frogs.md': 'Frogs', 'index.html': 'Pond' };

function remoteWith(files, name = 'real.git') {
  const remote = createRemote(join(world.home, name));
  pushFromElsewhere(remote, files);
  return remote;
}

async function expectRefusal(site, remote, ...words) {
  const before = git(remote, 'for-each-ref');
  for (const run of [site.push, site.rebuild]) {
    const error = await run(signal).catch((thrown) => thrown);
    expect(error).toMatchObject({ permanent: true, nextStep: expect.stringMatching(/SYND_SITE_BRANCH.*--take-over/) });
    for (const word of words) expect(error.message).toContain(word);
  }
  expect(git(remote, 'for-each-ref')).toBe(before);
}

describe('stops with nothing pushed', () => {
  it.each([
    ['a home page', { 'index.html': 'mine' }],
    ["a post's page", { [ONE]: 'mine' }],
    ['a home page of another name', { 'index.php': 'mine' }],
    ['a file where synd needs a folder', { tags: 'mine' }],
    ['a folder where synd needs a file', { 'feed.xml/index.html': 'mine' }],
  ])('before it replaces %s', async (_name, files) => {
    const remote = remoteWith(files);
    await expectRefusal(await world.open({ remote }), remote, ...Object.keys(files));
  });

  it("before it pushes into a generator's source, where no file is in the way", async () => {
    const remote = remoteWith({ 'hugo.toml': '', 'content/posts/a.md': 'A' });
    await expectRefusal(await world.open({ remote }), remote, 'Hugo', 'hugo.toml');
  });

  it('on a new remote, at paths that it wrote on the last one', async () => {
    await (await world.open()).push(signal);
    const remote = remoteWith({ 'index.html': 'mine' });
    await expectRefusal(await world.open({ remote }), remote, 'index.html');
  });

  it("when the owner's file arrives between a build and its push", async () => {
    const remote = remoteWith({ CNAME: 'example.com' });
    const site = await world.open({ remote });
    await site.push(signal);
    world.posts.push(post('two'));
    await site.build(signal);
    pushFromElsewhere(remote, { 'posts/two/index.html': 'mine' });
    await expectRefusal(site, remote, 'posts/two/index.html');
    world.posts.pop();
    await site.push(signal);
    expect(remoteFile(remote, 'posts/two/index.html')).toBe('mine');
  });

  it("when the owner's site has replaced synd's history", async () => {
    const remote = createRemote(join(world.home, 'real.git'));
    const site = await world.open({ remote });
    await site.push(signal);
    git(remoteWith({ 'index.html': 'mine' }, 'other.git'), 'push', '--force', remote, 'main');
    await expectRefusal(site, remote, 'index.html');
  });

  it("before a merge replaces a file in the owner's unpushed commits", async () => {
    const remote = remoteWith({ CNAME: 'example.com' });
    const dir = join(world.home, 'mine');
    git(world.home, 'clone', remote, dir);
    commitFiles(dir, { 'index.html': 'mine' });
    await expectRefusal(await world.open({ dir }), remote, 'index.html');
    expect(readFileSync(join(dir, 'index.html'), 'utf8')).toBe('mine');
  });
});

it('takes over when told to, for the files that are in the way then', async () => {
  const remote = remoteWith({ ...JEKYLL, 'posts/two/index.html': 'mine' });
  const site = await world.open({ remote });
  await expectRefusal(site, remote, 'Jekyll', 'index.html');
  const allow = rejectPushes(remote);
  await expect(site.rebuild(signal, { takeOver: true })).rejects.toThrow('paused');
  allow();
  world.posts.push(post('three'));
  await (await world.open({ remote })).push(signal);
  expect(remoteFile(remote, 'index.html')).toContain('About three');
  expect(remoteFiles(remote)).toEqual(expect.arrayContaining(['.nojekyll', '_config.yml']));
  world.posts.push(post('two'));
  await expectRefusal(site, remote, 'posts/two/index.html');
});

it('stops again once the owner has put their file back', async () => {
  const remote = remoteWith({ 'index.html': 'mine' });
  const site = await world.open({ remote });
  await site.rebuild(signal, { takeOver: true });
  pushFromElsewhere(remote, { 'index.html': 'mine' });
  await expectRefusal(site, remote, 'index.html');
});

it("does not take a shallow clone's files for its own", async () => {
  const remote = remoteWith({ 'posts/two/index.html': 'mine' });
  await (await world.open({ remote })).push(signal);
  const dir = join(world.home, 'shallow');
  git(world.home, 'clone', '--depth=1', `file://${remote}`, dir);
  world.posts.push(post('two'));
  await expectRefusal(await world.open({ dir }), remote, 'replace: posts/two/index.html.');
});

it('asks nothing on a site that it publishes, on another host or with an empty database', async () => {
  const first = remoteWith(JEKYLL);
  await (await world.open({ remote: first })).rebuild(signal, { takeOver: true });
  const remote = join(world.home, 'mirror.git');
  git(world.home, 'clone', '--mirror', first, remote);
  for (const slug of ['two', 'three']) {
    world.posts.push(post(slug));
    await (await world.open({ remote })).push(signal);
    expect(remoteFile(remote, 'index.html')).toContain(`About ${slug}`);
    await world.pool().query('DROP SCHEMA synd CASCADE');
  }
});

it('makes the branch that is named, and leaves the default one alone', async () => {
  const remote = remoteWith(JEKYLL);
  const main = git(remote, 'rev-parse', 'main');
  await expectRefusal(await world.open({ remote }), remote, 'Jekyll');
  const site = await world.open({ remote, branch: 'synd/site' });
  await site.push(signal);
  expect(git(remote, 'rev-parse', 'main')).toBe(main);
  expect(remoteFiles(remote, 'synd/site')).toContain(ONE);
  expect(remoteFiles(remote, 'synd/site')).not.toContain('_config.yml');
  expect(existsSync(join(site.dir, ONE))).toBe(true);
  await expectRefusal(await world.open({ remote, branch: 'main' }), remote, 'Jekyll');
  world.posts.push(post('two'));
  await (await world.open({ remote })).push(signal);
  expect(remoteFiles(remote, 'synd/site')).toContain('posts/two/index.html');
});

it('moves a published site to the branch that is named', async () => {
  const remote = remoteWith({ CNAME: 'example.com' });
  const { commit } = await (await world.open({ remote })).push(signal);
  world.posts.push(post('two'));
  const site = await world.open({ remote, branch: 'gh-pages' });
  await site.push(signal);
  expect(git(remote, 'rev-parse', 'main')).toBe(commit);
  expect(remoteFiles(remote, 'gh-pages')).toEqual(expect.arrayContaining([ONE, 'posts/two/index.html']));
  expect(git(site.dir, 'rev-parse', 'HEAD')).toBe(git(remote, 'rev-parse', 'gh-pages'));
});

it.each([
  ['Jekyll', '_config.yml'],
  ['Jekyll', '_posts/2021-01-01-a.md'],
  ['Jekyll', 'index.md README.md'],
  ['Jekyll', 'docs/_config.yml'],
  ['Jekyll', 'README.md about.md CNAME'],
  ['Eleventy', 'package.json src/_includes/base.njk'],
  ['Hugo', 'config.toml content/a.md'],
  ['Hugo', 'config/_default/config.toml'],
  ['Hugo', 'blog/hugo.yaml'],
  ['Zola', 'config.toml content/a.md templates/index.html'],
  ['Eleventy', '.eleventy.js'],
  ['Astro', 'astro.config.mjs'],
  ['Hexo', '_config.yml source/_posts/a.md'],
  [undefined, 'README.md LICENSE CNAME .gitignore .github/workflows/pages.yml'],
  [undefined, 'config.json package.json notes/index.md'],
])('finds %s in %s', (name, paths) => {
  expect(detectGenerator(paths.split(' '))?.name).toBe(name);
});
