import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { listFiles } from '../../scripts/lib/files.js';
import { folderOf } from '../archive/folder-support.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const below = (folder: string) => listFiles(folder).map((file) => `${folder}/${file}`);

const NAMED =
  /(?:^(?:import|export|\}) [^'\n]*from |^import |(?:\b(?:import|require|resolve)|createRequire\(import\.meta\.url\))\(\s*)'([@a-z][^']*)'/gm;

function packagesNamedIn(files: string[]) {
  const paths = files.flatMap((file) => [...readFileSync(file, 'utf8').matchAll(NAMED)].map(([, path]) => path));
  const names = paths.filter((path) => !isBuiltin(path)).map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);
  return [...new Set(names)].sort();
}

it('packs what the command and the exports need, and nothing of the tests', () => {
  // A copy without the scripts, since packing would build under the feet of the other tests.
  const copy = folderOf({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }), 'test/a.ts': '', '.env': '' });
  for (const path of ['bin', 'dist', 'assets', 'src', 'oclif.manifest.json', 'README.md', 'LICENSE', '.gitignore']) {
    cpSync(path, join(copy, path), { recursive: true });
  }
  const [{ files }] = JSON.parse(execFileSync('npm', ['pack', '--dry-run', '--json'], { cwd: copy, encoding: 'utf8' }));
  const packed = files.map(({ path }) => path);
  const needed = [
    manifest.bin.synd,
    'oclif.manifest.json',
    'dist/workflow-bundle.js',
    'LICENSE',
    ...below('assets'),
    ...below('src').flatMap((file) => (file.endsWith('.d.ts') ? [] : file.replace(/^src(.*)ts$/, 'dist$1js'))),
    ...Object.values(manifest.exports).flatMap((entry) => Object.values(entry).map((path) => path.slice(2))),
  ];
  expect(needed.filter((file) => !packed.includes(file))).toEqual([]);
  expect(packed.filter((file) => /^(src|test)\/|^\.env/.test(file))).toEqual([]);
  expect(files.find(({ path }) => path === manifest.bin.synd).mode & 0o111).toBe(0o111);
});

it('depends on exactly the packages that the product names', () => {
  // The declarations of synd/events name pg's types. An override does not reach a user's install, and a dependency does.
  const unnamed = ['@types/pg', ...Object.keys(manifest.overrides)];
  const used = [...packagesNamedIn([...below('src'), ...below('bin')]), ...unnamed];
  expect(Object.keys(manifest.dependencies).sort()).toEqual(used.sort());
});

it('pins every dependency, since a range admits releases that need a newer Node', () => {
  expect(Object.entries(manifest.dependencies).filter(([, version]) => !/^\d+\.\d+\.\d+/.test(version))).toEqual([]);
});
