import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { commitFiles, createRemote, git, pushFromElsewhere, remoteFile, remoteFiles } from '../../support/git.js';
import { post, signal, useSite } from '../fixture.js';

const world = useSite();
const ONE = 'posts/one/index.html';
let dir: string;
let remote: string;
const read = (path: string) => readFileSync(join(dir, path), 'utf8');

beforeEach(() => {
  remote = createRemote(join(world.home, 'real.git'), 'gh-pages');
  pushFromElsewhere(remote, { CNAME: 'example.com' });
  dir = join(world.home, 'mine');
  git(world.home, 'clone', remote, dir);
});

it('leaves uncommitted work in place and out of the remote', async () => {
  const site = await world.open({ dir });
  await site.push(signal);
  for (const path of ['CNAME', 'staged.txt', 'loose.txt', 'index.html']) writeFileSync(join(dir, path), 'my edit');
  git(dir, 'add', 'staged.txt');
  world.posts.push(post('two'));
  await site.rebuild(signal);
  expect(git(dir, 'status', '--short')).toBe(' M CNAME\n M index.html\nA  staged.txt\n?? loose.txt');
  expect(read('index.html')).toBe('my edit');
  expect(read('posts/two/index.html')).toContain('About two');
  expect(git(remote, 'log', '--patch')).not.toContain('my edit');
});

it('keeps unpushed commits local, and merges the site into them', async () => {
  const site = await world.open({ dir });
  world.posts.push(post('regret'));
  await site.build(signal);
  const mine = commitFiles(dir, { 'about.html': 'not ready' });
  for (const slug of ['one', 'two']) {
    world.posts = [post(slug)];
    const { commit } = await site.push(signal);
    expect(git(dir, 'rev-list', 'HEAD').split('\n')).toEqual(expect.arrayContaining([mine, commit]));
    expect(git(dir, 'diff', '--name-only', commit)).toBe('about.html');
  }
  expect(git(remote, 'log', '--patch')).not.toMatch(/not ready|regret/);
  expect(git(dir, 'status', '--short')).toBe('');
});

it('publishes while the owner is on another branch', async () => {
  const site = await world.open({ dir });
  await site.push(signal);
  git(dir, 'switch', '-c', 'experiment');
  world.posts.push(post('two'));
  await site.push(signal);
  expect(remoteFile(remote, 'posts/two/index.html')).toContain('About two');
  expect(git(remote, 'branch')).toBe('* gh-pages');
  expect(existsSync(join(dir, 'posts/two'))).toBe(false);
});

it("publishes around the owner's conflict, before and during their merge", async () => {
  const mine = commitFiles(dir, { CNAME: 'mine.example' });
  pushFromElsewhere(remote, { CNAME: 'theirs.example' });
  const site = await world.open({ dir });
  await site.push(signal);
  expect(git(dir, 'rev-parse', 'HEAD')).toBe(mine);
  expect(() => git(dir, 'merge', 'origin/gh-pages')).toThrow();
  world.posts.push(post('two'));
  await site.push(signal);
  expect(remoteFiles(remote)).toContain('posts/two/index.html');
  expect(git(dir, 'status', '--short')).toContain('UU CNAME');
});

it('clones into a missing folder, and again after it is deleted', async () => {
  for (const options of [{ dir, remote }, { dir }]) {
    rmSync(dir, { recursive: true });
    await (await world.open(options)).push(signal);
    expect(read('CNAME')).toBe('example.com');
    expect(read(ONE)).toContain('About one');
  }
});

it('restores a missing page on a rebuild', async () => {
  const site = await world.open({ dir });
  await site.push(signal);
  rmSync(join(dir, ONE));
  await site.rebuild(signal);
  expect(read(ONE)).toContain('About one');
});

it('names the setting when the folder is of no use', async () => {
  const refused = (options: object, text: string) =>
    expect(world.open(options)).rejects.toMatchObject({
      name: 'SettingError',
      message: expect.stringMatching(new RegExp(`^SYND_SITE_DIR.*${text}`)),
    });
  mkdirSync(join(dir, 'inner'));
  writeFileSync(join(dir, 'inner/file'), '');
  await refused({ dir: join(dir, 'inner') }, 'not the top of a git checkout');
  await refused({ dir: join(dir, 'CNAME') }, 'not a readable folder');
  await refused({ dir: join(dir, 'absent') }, 'holds no checkout');
  await refused({ dir, remote: 'https://me:s3cret@example.com/a.git' }, 'SYND_SITE_REMOTE is https://example.com/a');
  git(dir, 'remote', 'remove', 'origin');
  await refused({ dir }, 'no remote named origin');
});

it.each([true, false])(
  'commits nothing to a branch checked out during a build (own checkout: %s)',
  async (isOwners) => {
    const during = [];
    const site = await world.open({
      ...(isOwners && { dir }),
      async source() {
        during.pop()?.();
        return world.source();
      },
    });
    await site.push(signal);
    git(site.dir, 'switch', '-c', 'redesign');
    const mine = commitFiles(site.dir, { 'notes.txt': 'not ready' });
    git(site.dir, 'switch', '-');
    world.posts.push(post('two'));
    during.push(() => git(site.dir, 'switch', 'redesign'));
    await expect(site.push(signal)).rejects.toThrow('update-ref');
    const { commit } = await site.push(signal);
    expect(git(site.dir, 'rev-parse', 'redesign')).toBe(mine);
    expect(git(site.dir, 'show', `${commit}:posts/two/index.html`)).toContain('About two');
  },
);

it('publishes from a linked worktree', async () => {
  const linked = join(world.home, "owner's $tree");
  git(dir, 'switch', '-c', 'source');
  git(dir, 'worktree', 'add', linked, 'gh-pages');
  const { commit } = await (await world.open({ dir: linked })).push(signal);
  expect(git(remote, 'rev-parse', 'gh-pages')).toBe(commit);
  expect(git(linked, 'rev-parse', 'HEAD')).toBe(commit);
  expect(git(linked, 'status', '--short') + git(dir, 'status', '--short')).toBe('');
});
