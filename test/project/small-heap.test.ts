import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { CLI_PATH } from '../support/cli.js';

const NODE_24 = fileURLToPath(new URL('../support/pds/node_modules/node/bin/node', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'synd-heap-'));
const program = join(folder, 'program.mjs');
writeFileSync(
  program,
  `import { readFileSync } from 'node:fs';
   import { restartWithSmallHeap } from '${new URL('../../bin/small-heap.js', import.meta.url)}';
   restartWithSmallHeap();
   const { pid, execArgv, argv, env } = process;
   console.log(JSON.stringify({ pid, execArgv, args: argv.slice(2), word: env.WORD, input: readFileSync(0, 'utf8') }));`,
);
afterAll(() => rmSync(folder, { recursive: true }));

function run(env = {}) {
  const args = ['--no-deprecation', program, 'serve', 'two words'];
  const { pid, stdout, stderr } = spawnSync(NODE_24, args, { env, input: 'typed', encoding: 'utf8' });
  return { pid, stderr, seen: JSON.parse(stdout) };
}

it('limits the young generation on Node 24, and keeps the id, flags, arguments, settings and input', () => {
  const { pid, stderr, seen } = run({ WORD: 'été' });
  const execArgv = ['--max-semi-space-size=8', '--no-deprecation'];
  expect(seen).toEqual({ pid, execArgv, args: ['serve', 'two words'], word: 'été', input: 'typed' });
  expect(stderr).toBe('');
});

it("leaves the owner's own limit alone", () => {
  expect(run({ NODE_OPTIONS: '--max-semi-space-size=64' }).seen.execArgv).toEqual(['--no-deprecation']);
});

it.each([
  ['serve', true],
  ['worker', true],
  ['drafts', false],
])('limits `synd %s`: %s', (command, isLimited) => {
  const report = 'data:text/javascript,console.error(process.execArgv[0])';
  const { stderr } = spawnSync(NODE_24, ['--import', report, CLI_PATH, command, '--help'], {
    env: {},
    encoding: 'utf8',
  });
  expect(stderr).toBe(isLimited ? '--import\n--max-semi-space-size=8\n' : '--import\n');
});
