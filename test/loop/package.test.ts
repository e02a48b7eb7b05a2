import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { PROVIDERS, request, serve } from './support.js';

const root = new URL('../../', import.meta.url);
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: fileURLToPath(root) });

/** The packages, and the parts of synd, that a script loads. */
async function loadedBy(script) {
  const folder = await mkdtemp(join(tmpdir(), 'synd-loop-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const log = join(folder, 'loaded');
  const hook = `import { appendFileSync } from 'node:fs';
    export function load(url, context, next) {
      appendFileSync(${JSON.stringify(log)}, url + '\\n');
      return next(url, context);
    }`;
  const register = `(await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});`;
  await node('--input-type=module', '-e', `${register} const loop = await import('synd/loop'); ${script}`);
  const urls = (await readFile(log, 'utf8')).split('\n').filter((url) => url.startsWith('file:'));
  const owner = (url) => /.*node_modules\/([^/]+)/.exec(url)?.[1] ?? url.replace(root.href, '').split('/', 2).join('/');
  return [...new Set(urls.map(owner))];
}

it('loads nothing else of synd and no package on import', async () => {
  expect(await loadedBy('loop.ollamaClient(); loop.openaiClient(); loop.anthropicClient();')).toEqual(['dist/loop']);
});

it('loads only the SDK in use', async () => {
  const { url } = await serve('openai', ['Hi']);
  const script = `await loop.run({ client: loop.openaiClient({ url: '${url}' }), request: ${JSON.stringify(request)} });`;
  expect(await loadedBy(script)).toEqual(['dist/loop', 'openai']);
});

it.each(PROVIDERS)('runs the example with %s', async (provider) => {
  const { url } = await serve(provider, [
    { toolCalls: [{ name: 'count_words', arguments: { text: 'Rain at last' } }] },
    ({ toolResults }) => `That has ${toolResults[0]} words.`,
  ]);
  const { stdout, stderr } = await node('examples/count-words.js', provider, 'm', url);
  expect(stdout).toBe('That has 3 words.\n');
  expect(stderr).toContain('[count_words {"text":"Rain at last"}]\n');
});
