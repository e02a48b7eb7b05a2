import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { remoteFiles } from '../../support/git.js';
import { post, signal, useSite } from '../fixture.js';

const world = useSite();
const read = (name: string) => readFileSync(join(world.home, name), 'utf8');

it("runs once for each push, in exactly the pushed files, without synd's secrets", async () => {
  for (const name of ['SYND_SECRET_KEY', 'DATABASE_URL', 'TEMPORAL_API_KEY', 'PGPASSWORD']) vi.stubEnv(name, 'hush');
  vi.stubEnv('HOST_TOKEN', 'for-the-host');
  const deployCommand =
    'cat; env > ../env; find . -type f > ../found; cp style.css ../css; echo >> ../runs; touch litter; echo spoilt > style.css';
  const site = await world.open({ deployCommand });
  await site.push(signal);
  await site.push(signal);
  writeFileSync(join(site.dir, 'loose.txt'), 'mine');
  world.posts = [post('two')];
  await site.build(signal);
  expect(read('runs')).toBe('\n');
  await site.push(signal);
  expect(read('runs')).toBe('\n\n');
  expect(read('found').replace(/^\.\//gm, '').trim().split('\n').sort()).toEqual(remoteFiles(world.remote).sort());
  expect(read('css')).toBe(read('site/style.css'));
  expect(read('env')).toContain('for-the-host');
  expect(read('env')).not.toContain('hush');
});

it('reports a failure without credentials, and tries again with nothing new to push', async () => {
  vi.stubEnv('HOST_TOKEN', 'for-the-host');
  const deployCommand = 'test -e ../mended && touch ../done || { echo "quota, $HOST_TOKEN" >&2; exit 3; }';
  await expect((await world.open({ deployCommand })).push(signal)).rejects.toMatchObject({
    permanent: false,
    message: expect.stringContaining('exit code 3, saying "quota, ***".'),
  });
  expect(remoteFiles(world.remote)).toContain('posts/one/index.html');
  writeFileSync(join(world.home, 'mended'), '');
  await (await world.open({ deployCommand })).push(signal);
  expect(existsSync(join(world.home, 'done'))).toBe(true);
});

it('stops a command at its time limit', async () => {
  const site = await world.open({ deployCommand: 'sleep 600', deployTimeoutMs: 200 });
  await expect(site.push(signal)).rejects.toThrow('did not end in 0.2 seconds');
});
