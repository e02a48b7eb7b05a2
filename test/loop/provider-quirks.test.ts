import { expect, it } from 'vitest';
import { openaiClient, run, withRetry } from '../../src/loop/index.js';
import { deltaFrame } from '../support/llm/openai.js';
import { request, results, serve, tool } from './support.js';

const opens = (id, text, index?) => ({ id, index, function: { name: 't', arguments: text } });
const goesOn = (text, index?) => ({ index, function: { arguments: text } });
const tools = { t: tool((args) => args.n) };

it.each([
  ['no index', [opens('a', '{"n"'), goesOn(':1}'), opens('b', '{"n":2}')]],
  ['an index from 1', [opens('a', '{"n"', 1), opens('b', '{"n":2}', 2), goesOn(':1}', 1)]],
  ['one index for all', [opens('a', '{"n":1}', 0), opens('b', '{"n"', 0), goesOn(':2}', 0)]],
  ['neither index nor id', [opens(undefined, '{"n":1}'), opens(undefined, '{"n":2}')]],
  ['the name in every piece', [opens('a', '{"n"', 0), opens('a', ':1}', 0), opens('b', '{"n":2}', 1)]],
])('joins the calls of a compatible server with %s', async (_case, pieces) => {
  const frames = [{ reasoning: 'Hm' }, ...pieces.map((piece) => ({ tool_calls: [piece] }))];
  const raw = `${frames.map((delta) => deltaFrame(delta)).join('')}data: [DONE]\n\n`;
  const { client, requests } = await serve('openai', [{ raw }, 'End']);
  expect(results(await run({ client, request, tools }))).toEqual(['1', '2']);
  expect(requests[1].body.messages[1].reasoning).toBe('Hm');
});

it.each(['openai', 'anthropic'] as const)('%s: tells the model of malformed arguments', async (provider) => {
  const { client } = await serve(provider, [{ toolCalls: [{ name: 't', arguments: '{"n":' }] }, 'End']);
  expect(results(await run({ client, request, tools }))).toEqual([expect.stringMatching(/not a JSON object/)]);
});

it('forbids Ollama to trim, and reads an omitted count as zero', async () => {
  const { client, requests } = await serve('ollama', [{ text: 'Hi', usage: { input: 0, output: 4 } }]);
  const { usage } = await run({ client, request: { ...request, options: { num_ctx: 99 } } });
  expect(usage).toEqual({ inputTokens: 0, outputTokens: 4 });
  expect(requests[0].body).toEqual({ ...request, stream: true, truncate: false, options: { num_ctx: 99 } });
});

it("retries Anthropic's overload inside a 200, and returns thinking that has no text", async () => {
  const turns = [{ error: 'Overloaded' }, { thinking: '', toolCalls: [{ name: 't' }] }, 'End'];
  const { client, requests } = await serve('anthropic', turns);
  await run({ client: withRetry(client, { initialMs: 1 }), request, tools });
  expect(requests[2].body.messages[1].content[0]).toMatchObject({ type: 'thinking', thinking: '' });
});

it("handles Anthropic's other stop reasons", async () => {
  const stops = ['pause_turn', 'model_context_window_exceeded', 'refusal'];
  const { client } = await serve(
    'anthropic',
    stops.map((stop) => ({ text: 'A', stop })),
  );
  expect(await run({ client, request })).toMatchObject({ content: 'AA', truncated: true, usage: { outputTokens: 10 } });
  await expect(run({ client, request })).rejects.toThrow('refused');
});

it.each([
  ['claude-3-7-sonnet', 'enabled'],
  ['claude-sonnet-4-20250101', 'enabled'],
  ['claude-haiku-4-5', 'enabled'],
  ['claude-opus-4-6', 'adaptive'],
  ['claude-opus-5', 'adaptive'],
])('asks %s for %s thinking', async (model, type) => {
  const { client, requests } = await serve('anthropic', ['Hi']);
  await run({ client, request: { ...request, model, think: true, options: { max_tokens: 1500 } } });
  expect(requests[0].body.thinking.type).toBe(type);
});

it('refuses an address that is not HTTP', () => {
  expect(() => openaiClient({ url: 'localhost:8080' })).toThrow('must start with http://');
});
