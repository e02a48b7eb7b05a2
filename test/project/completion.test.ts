import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { suggest } from '../../src/cli/suggest-completions.js';
import { folderOf } from '../archive/folder-support.js';
import { CLI_PATH, runCli } from '../support/cli.js';

it.each([
  ['ap', 'none', ['approve']],
  ['to', 'none', ['token']],
  ['help syn', 'none', ['synd', 'syndicate']],
  ['token ', 'none', ['create', 'list', 'revoke']],
  ['backup re', 'files', ['restore']],
  ['backup restore ', 'files', []],
  ['token create me --scope a', 'none', ['approve', 'admin']],
  ['syndicate abc --pl', 'none', ['--platform']],
  ['post ', 'none', []],
  ['post --title x --long ', 'files', []],
  ['post --long --title ', 'none', []],
  ['post --long a.md ', 'none', []],
  ['post -- --l', 'none', []],
  ['revise abc -f ', 'files', []],
  ['serve --site-dir ', 'folders', []],
  ['completion ', 'none', ['bash', 'zsh', 'fish']],
  ['nonsense ', 'none', []],
])('completes "synd %s"', (line, paths, words) => {
  const typed = line.split(' ');
  const found = suggest(typed.slice(0, -1), typed.at(-1));
  expect([found.paths, found.words.map(([word]) => word).sort()]).toEqual([paths, words.toSorted()]);
});

it('completes in bash, where no typed word is run or taken as a flag', async () => {
  const cwd = folderOf({ 'my notes.md': '', 'mine/a': '' });
  mkdirSync(join(cwd, 'bin'));
  symlinkSync(CLI_PATH, join(cwd, 'bin/synd'));
  const { stdout: script } = await runCli(['completion', 'bash']);
  const tab = (...words: string[]) => {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: these are the shell's
    const press = 'COMP_WORDS=(synd "$@"); COMP_CWORD=$#; _synd synd "${!#}"; printf "%s\\n" "${COMPREPLY[@]}"';
    const env = { PATH: `${cwd}/bin:${process.env.PATH}` };
    return execFileSync('bash', ['--norc', '-c', script + press, 'bash', ...words], {
      cwd,
      env,
      encoding: 'utf8',
    }).trim();
  };
  expect(tab('dra')).toBe('drafts');
  expect(tab('posts', '--json', '--help', '--status', '=', 'pub')).toBe('published');
  expect(tab('post', '--title', '$(exit 1)', '--long', 'my')).toBe('my notes.md');
  expect(tab('export', 'm')).toBe('mine');
});

it('names the shells that it knows', async () => {
  expect(await runCli(['completion', 'csh'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('bash, zsh, fish'),
  });
});
