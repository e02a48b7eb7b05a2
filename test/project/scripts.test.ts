import { execFile, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { identify } from '../../src/runtime/embedded/process-identity.js';
import { eventually } from '../support/eventually.js';

const SOURCES = {
  'src/workflows/index.ts': 'export async function greet(): Promise<void> {}',
  'src/cli/commands/serve.ts': `import { Command } from '@oclif/core';
    export default class Serve extends Command { async run(): Promise<void> {} }`,
  'src/old.ts': 'export const old = true;',
  'bin/run.js': `console.log(JSON.stringify({ pid: process.pid, cwd: process.cwd(), args: process.argv.slice(2) }));
    if (process.argv.includes('--stay')) setInterval(() => {}, 1000);`,
};

/** The real scripts and dependencies around a tiny program. */
function project() {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'synd-project-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  for (const path of ['scripts', 'bin/small-heap.js', 'package.json', 'tsconfig.json'])
    fs.cpSync(path, join(root, path), { recursive: true });
  fs.symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
  for (const [file, source] of Object.entries(SOURCES)) {
    fs.mkdirSync(dirname(join(root, file)), { recursive: true });
    fs.writeFileSync(join(root, file), source);
  }
  return root;
}

const start = (cwd: string, ...args: string[]) =>
  promisify(execFile)('npm', ['start', '--silent', '--', ...args], { cwd });

it('builds once for two simultaneous starts, and again when the source changes', async () => {
  const root = project();
  const starts = await Promise.all([start(join(root, 'bin'), '--site-dir', 'my site'), start(root)]);
  expect(starts.filter(({ stderr }) => stderr.includes('Building'))).toHaveLength(1);
  expect(JSON.parse(starts[0].stdout)).toMatchObject({
    cwd: join(root, 'bin'),
    args: ['serve', '--site-dir', 'my site'],
  });
  expect(fs.readFileSync(join(root, 'dist/workflow-bundle.js'), 'utf8')).toContain('function greet');
  expect(JSON.parse(fs.readFileSync(join(root, 'oclif.manifest.json'), 'utf8')).commands).toHaveProperty('serve');

  fs.renameSync(join(root, 'src/old.ts'), join(root, 'src/new.ts'));
  await start(root);
  expect(fs.readdirSync(join(root, 'dist'))).toContain('new.js');
  expect(fs.readdirSync(join(root, 'dist'))).not.toContain('old.js');
});

it('does not serve when the build fails', async () => {
  const root = project();
  fs.writeFileSync(join(root, 'src/old.ts'), 'export const = ;');
  await expect(start(root)).rejects.toMatchObject({ stdout: '', stderr: expect.stringContaining('Compiling failed') });
});

it('leaves no server behind when npm is stopped or killed', async () => {
  const cwd = project();
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    const npm = spawn('npm', ['start', '--silent', '--', '--stay'], { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
    onTestFinished(() => void npm.kill());
    let output = '';
    npm.stdout.on('data', (chunk) => {
      output += chunk;
    });
    const { pid } = await eventually(() => JSON.parse(output));
    npm.kill(signal);
    await eventually(() => expect(identify(pid)).toBeUndefined());
  }
});
