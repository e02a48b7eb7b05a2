import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';

function check(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'synd-imports-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [file, source] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), source);
  }
  return spawnSync(process.execPath, ['scripts/check-imports.js', folder], { encoding: 'utf8' });
}

it('accepts imports that run one way', () => {
  const result = check({
    'site/theme/a.ts': `import { a } from '../../posts/a.js';\nimport { b } from '../../events/index.js';`,
    'posts/model/a.ts': `import { a } from '../../client/types.js';\n// import('../../web/a.js')`,
    'workflows/a.ts': `import type { A } from '../activities/a.js';\nimport { sleep } from '@temporalio/workflow';`,
    'cli/a.ts': `import type { A } from '../posts/a.js';\nconst { serve } = await import('../runtime/serve.js');`,
  });
  expect(result).toMatchObject({ status: 0, stderr: '' });
});

it.each([
  ['posts/a.ts', `\nimport {\n  a,\n} from '../site/a.js';`, 'posts/a.ts:2: posts may not import site'],
  ['events/a.ts', `export * from '../posts/a.js';`, 'events may not import posts'],
  ['client/a.ts', `import type { A } from '../posts/a.js';`, 'client may not import posts'],
  ['client/a.ts', `import 'synd/events';`, 'client may not import events'],
  ['site/a.ts', `await import('../platforms/a.js');`, 'site may not import platforms'],
  ['runtime/a.ts', `import '../cli/a.js';`, 'runtime may not import cli'],
  ['web/a.ts', `import '../../test/support/a.js';`, 'web may not import ../../test/support/a.js'],
  ['cli/a.ts', `import { serve } from '../runtime/serve.js';`, 'cli may use runtime only through import()'],
  ['workflows/a.ts', `import { type A } from '../posts/a.js';`, 'only through "import type"'],
  ['workflows/a.ts', `import fs from 'node:fs';`, 'workflows may not import node:fs'],
  ['site/git/a.ts', `import type { A } from '../../posts/model/a.js';`, 'site/git may not import posts/model'],
  ['posts/rules/a.ts', `import '../store/a.js';`, 'posts/rules may not import posts/store'],
  ['site/a.ts', `await import('sharp');`, 'only media may import sharp'],
  ['utils/a.ts', '', 'is in no known room'],
])('fails on %s with %j', (file, source, reason) => {
  expect(check({ [file]: source })).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
});

it('finds a circle, also through types', () => {
  const { stderr } = check({ 'base/a.ts': `import './b.js';`, 'base/b.ts': `import type { A } from './a.js';` });
  expect(stderr).toContain('base/a.ts > base/b.ts > base/a.ts');
});

it('finds I/O that a pure room reaches through another', () => {
  const { stderr } = check({ 'posts/rules/a.ts': `import '../../base/b.js';`, 'base/b.ts': `import 'node:fs';` });
  expect(stderr).toContain('posts/rules may do no I/O, but loads base/b.ts > node:fs');
});
