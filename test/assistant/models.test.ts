import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { runAssistant } from '../../src/assistant/index.js';
import { openProvider } from '../../src/assistant/provider.js';
import { readSettings } from '../../src/runtime/settings/index.js';
import { saveSettings } from '../../src/runtime/setup/save-settings.js';
import { startLlm } from '../support/llm/index.js';
import { call, useAssistant } from './setup.js';

const stack = useAssistant('ollama');
const body = 'The swifts {at last} are "back".';
const save = call('create_draft', { body });
const written = JSON.stringify({ name: 'create_draft', arguments: { body } });

/** Runs the assistant with settings of its own, on the shared server's posts. */
async function write(provider, turns, { model = 'm', options = {}, request = 'swifts' } = {}) {
  const llm = await startLlm(provider, turns);
  onTestFinished(llm.stop);
  const env = { SYND_LLM_PROVIDER: provider, SYND_LLM_MODEL: model, SYND_LLM_URL: llm.url };
  const settings = readSettings({ ...env, SYND_LLM_OPTIONS: JSON.stringify(options) }, {}, {});
  const task = { request, signal: new AbortController().signal, onProgress() {} };
  return { ...(await runAssistant(openProvider(settings.llm), stack.app.client, task)), requests: llm.requests };
}

it.each([
  ['ollama', 'm', {}, { options: { num_ctx: 16384 } }],
  ['ollama', 'm', { num_ctx: 9000, think: false }, { think: false, options: { num_ctx: 9000 } }],
  ['ollama', 'm', { options: { num_ctx: 9000 } }, { options: { num_ctx: 9000 } }],
  ['openai', 'gpt-5.6', { reasoning_effort: 'none' }, { reasoning_effort: 'none' }],
  ['openai', 'gpt-6-astra', {}, { store: false }],
  ['anthropic', 'claude-opus-5', {}, { max_tokens: 32000 }],
  ['anthropic', 'claude-3-5-haiku', { max_tokens: null }, { max_tokens: 8192 }],
  ['anthropic', 'm', { max_tokens: 64000, thinking: { type: 'adaptive' } }, { max_tokens: 64000, thinking: {} }],
])('writes with %s, %s and the options %j', async (provider, model, options, sent) => {
  const { post, error, requests } = await write(provider, [save, 'Done.'], { model, options });
  expect([post?.body, error]).toEqual([body, undefined]);
  expect(requests.at(-1).body).toMatchObject(sent);
});

it("fits a long brief in Ollama's context, and names the setting when it cannot", async () => {
  const request = 'swifts '.repeat(3000);
  expect((await write('ollama', [save, 'Done.'], { request })).error).toBeUndefined();
  const { error } = await write('ollama', [], { request, options: { num_ctx: null } });
  expect(error).toMatch(/4096 tokens.*SYND_LLM_OPTIONS, as in \{"num_ctx":32768\}/);
});

it.each([
  ['anthropic', [{ thinking: 'Hm', stop: 'length' }], { model: 'claude-opus-5' }, '{"max_tokens":64000}'],
  ['anthropic', [{ ...save, stop: 'length' }], { options: { max_tokens: 50 } }, '{"max_tokens":100}'],
  [
    'openai',
    [],
    { model: 'gpt-6-astra', options: { reasoning_effort: 'none' } },
    'remove reasoning_effort in SYND_LLM',
  ],
  ['openai', [{ status: 404 }], { model: 'gpt-5.6' }, 'SYND_LLM_OPTIONS to {"reasoning_effort":"none"}'],
  ['ollama', Array.from({ length: 20 }, (_, n) => call('search_posts', { query: `q${n}` })), {}, 'used all its turns'],
])('gives a next step that the owner can take (%s, case %#)', async (provider, turns, settings, advice) => {
  const { error } = await write(provider, turns, settings);
  expect(error).toContain(advice);
  expect(error).not.toMatch(/maxIterations|SYND_LLM_URL/);
});

it.each([
  written,
  `\`\`\`json\n${written}\n\`\`\``,
  `<tool_call>\n${written}\n</tool_call>`,
  `[TOOL_CALLS][${written}]`,
  `[TOOL_CALLS]create_draft[ARGS]${JSON.stringify({ body })}`,
  `<function=create_draft>${JSON.stringify({ body })}</function>`,
  `<|python_tag|>${written.replace('arguments', 'parameters')}`,
  `Here is the call:\n\n${written}\n\nEnjoy!`,
  JSON.stringify({ type: 'function', function: { name: 'create_draft', arguments: JSON.stringify({ body }) } }),
])('runs a call written as %s', async (text) => {
  const { post, reply } = await write('ollama', [text, 'Done.']);
  expect(post?.body).toBe(body);
  expect(reply).not.toContain('create_draft');
});

it.each([
  written.slice(0, -8),
  '[create_draft(body="Swifts")]',
  '<function=create_draft>\n<parameter=body>Swifts</parameter>\n</function>',
  '{"name": "write_post", "arguments": {"text": "Swifts"}}',
])('tells the model what is wrong with %s', async (text) => {
  const { post, requests } = await write('ollama', [text, save, 'Done.']);
  expect([post?.body, requests[1].toolResults[0]]).toEqual([body, expect.stringMatching(/^Error: /)]);
});

it('saves an answer as the post only when it is prose', async () => {
  expect(await write('ollama', [JSON.stringify({ body })])).toMatchObject({
    post: null,
    error: expect.stringMatching(/no draft/),
  });
  const prose = 'I sent `{"name": "ping", "arguments": {}}` to [my server](/server).';
  expect((await write('ollama', [`<think>Keep it short.</think>\n${prose}`])).post?.body).toBe(prose);
});

it('reads the options as an object in settings.json, which saving keeps so', async () => {
  const home = await mkdtemp(join(tmpdir(), 'synd-options-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const file = { SYND_LLM_PROVIDER: 'ollama', SYND_LLM_MODEL: 'm', SYND_LLM_OPTIONS: { num_ctx: 9000 } };
  await writeFile(join(home, 'settings.json'), JSON.stringify(file));
  await saveSettings({ SYND_HOME: home }, { PORT: '8000' });
  expect(JSON.parse(await readFile(join(home, 'settings.json'), 'utf8'))).toMatchObject(file);
  expect(readSettings({ SYND_HOME: home }).llm.options).toEqual({ num_ctx: 9000 });
});
