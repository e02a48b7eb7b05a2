import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { git } from '../../support/git.js';

test("synd theme snippet writes the generator's templates into a clone, and keeps the owner's changes", async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'synd-snippet-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const env = { SYND_SITE_GENERATOR: 'jekyll', SYND_CONTENT_PATH: 'docs/_posts/{year}-{month}-{day}-{slug}.md' };
  expect((await runCli(['theme', 'snippet'], { cwd })).stderr).toContain('set SYND_SITE_GENERATOR');
  expect((await runCli(['theme', 'snippet'], { cwd, env })).stderr).toContain('not the top of a git repository');

  git(cwd, 'init');
  expect((await runCli(['theme', 'snippet'], { cwd, env })).stdout).toContain('{% include synd.html %}');
  const file = join(cwd, 'docs/_includes/synd.html');
  expect(readFileSync(file, 'utf8')).toContain('u-syndication');
  writeFileSync(file, 'mine');
  expect((await runCli(['theme', 'snippet'], { cwd, env })).stdout).toContain('Kept docs/_includes/synd.html');
  expect(readFileSync(file, 'utf8')).toBe('mine');
});
