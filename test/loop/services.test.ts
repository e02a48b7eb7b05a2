import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { run, slidingWindow } from '../../src/loop/index.js';
import { deltaFrame } from '../support/llm/openai.js';
import { PROVIDERS, request, serve, tool } from './support.js';

const toolCalls = [{ name: 't', arguments: { n: 1 } }, { name: 't' }];
const tools = { t: tool((args) => args) };
const stored = (messages) => JSON.parse(JSON.stringify(messages));

describe.each([true, false])('stream: %s', (stream) => {
  it('moves to the Responses API when OpenAI asks for it, and stays there', async () => {
    const { client, requests } = await serve('openai', [{ text: 'Café ', toolCalls }, 'done']);
    const options = { reasoning_effort: 'high', max_completion_tokens: 900 };
    const result = await run({ client, request: { ...request, model: 'gpt-6-astra', stream, options }, tools });
    expect(result).toMatchObject({ content: 'Café done', usage: { inputTokens: 20, outputTokens: 10 } });
    expect(requests.map(({ path }) => path)).toEqual(['/v1/chat/completions', '/v1/responses', '/v1/responses']);
    expect(requests[2].toolResults).toEqual(['{"n":1}', '{}']);
    expect(requests[2].body).toMatchObject({ store: false, reasoning: { effort: 'high' }, max_output_tokens: 900 });
    expect(requests[2].body.input[1]).toMatchObject({ type: 'reasoning', encrypted_content: 'sealed' });
  });

  it("sends Gemini's signature back, also from stored messages", async () => {
    const { client } = await serve('openai', [{ toolCalls }, 'End', 'Again']);
    const gemini = { ...request, model: 'gemini-3', stream };
    const messages = [...stored((await run({ client, request: gemini, tools })).messages), ...request.messages];
    expect((await run({ client, request: { ...gemini, messages }, tools })).content).toBe('Again');
  });

  it("reads Mistral's content in parts, and sends its thinking back", async () => {
    const { client, requests } = await serve('openai', [{ thinking: 'Let me see', text: 'On it. ', toolCalls }, 'End']);
    const result = await run({ client, request: { ...request, model: 'magistral', stream }, tools });
    expect(result).toMatchObject({ content: 'On it. End', thinking: 'Let me see' });
    expect(requests[1].body.messages[1].content).toEqual([
      { type: 'thinking', thinking: [{ type: 'text', text: 'Let me see' }] },
      { type: 'text', text: 'On it. ' },
    ]);
  });
});

it.each([
  [{ cutOff: true }, /stream ended/],
  [{ error: 'Out of memory' }, /[^\d]: Out of memory$/],
  [{ stop: 'length' }, /cut off/],
  [{ stop: 'content_filter' }, /content filter/],
  [{ status: 404, error: 'No such route' }, /set reasoning_effort to 'none'.*No such route/],
])('runs no tool from a response that ends with %j', async (ending, message) => {
  const { client } = await serve('openai', [{ toolCalls, ...ending }]);
  const t = tool();
  await expect(run({ client, request: { ...request, model: 'gpt-5.6' }, tools: { t } })).rejects.toThrow(message);
  expect(t.execute).not.toHaveBeenCalled();
});

it("sends OpenRouter's reasoning details back whole", async () => {
  const piece = (more) => ({ reasoning_details: [{ type: 'reasoning.text', index: 0, ...more }] });
  const call = { tool_calls: [{ id: 'a', function: { name: 't', arguments: '{}' } }] };
  const deltas = [piece({ text: 'Let ' }), piece({ text: 'me' }), piece({ signature: 's' }), call];
  const raw = `${deltas.map((delta) => deltaFrame(delta)).join('')}data: [DONE]\n\n`;
  const { client, requests } = await serve('openai', [{ raw }, 'End']);
  await run({ client, request, tools });
  expect(requests[1].body.messages[1]).toMatchObject(piece({ text: 'Let me', signature: 's' }));
});

it("reads Gemini's error, which comes in a list", async () => {
  const { client } = await serve('openai', [
    { status: 400, raw: '[{"error":{"code":400,"message":"No such model"}}]' },
  ]);
  await expect(run({ client, request })).rejects.toThrow(/400: No such model$/);
});

describe("Anthropic's recent models", () => {
  const claude = { ...request, model: 'claude-fable-5-1', think: true };
  const turns = () => [{ thinking: 'One', toolCalls }, { thinking: 'Two', toolCalls }, 'End', 'Again'];
  const thoughts = ({ body }) => body.messages.flatMap(({ content }) => content.flatMap((b) => b.thinking ?? []));

  it('show their thinking, and get it back while nothing before it has changed', async () => {
    const { client, requests } = await serve('anthropic', turns());
    const { thinking, messages } = await run({ client, request: claude, tools });
    expect([thinking, thoughts(requests[2])]).toEqual(['OneTwo', ['One', 'Two']]);
    const changed = [{ role: 'system', content: 'Be brief' }, ...stored(messages), ...request.messages];
    await run({ client, request: { ...claude, messages: changed }, tools });
    expect([requests.length, thoughts(requests[3])]).toEqual([4, []]);
  });

  it('get no thinking from before a trim', async () => {
    const { client, requests } = await serve('anthropic', turns());
    expect((await run({ client, request: claude, tools, context: slidingWindow(3) })).content).toBe('End');
    expect(requests).toHaveLength(3);
  });

  it('are asked again without the thinking of a stored message that they refuse', async () => {
    const { client } = await serve('anthropic', ['Again']);
    const providerData = { anthropicBlocks: [{ type: 'thinking', thinking: 'Old', signature: 'of another prefix' }] };
    const messages = [...request.messages, { role: 'assistant', content: 'Hi', providerData }, ...request.messages];
    expect((await run({ client, request: { ...claude, messages } })).content).toBe('Again');
  });
});

it("puts Ollama's options where it reads them", async () => {
  const { client, requests } = await serve('ollama', ['Hi']);
  const options = { num_ctx: 99, think: 'low', keep_alive: '1h', options: { seed: 1 } };
  await run({ client, request: { ...request, options } });
  expect(requests[0].body).toMatchObject({ think: 'low', keep_alive: '1h' });
  expect(requests[0].body.options).toEqual({ num_ctx: 99, seed: 1 });
});

it.each(PROVIDERS)("%s: waits for a first token longer than Node's fetch would", async (provider) => {
  const late = () => setTimeout(1500, 'At last');
  const { client } = await serve(provider, [late]);
  // Node's limit of 300 seconds is scaled down. Making a Response loads the dispatcher.
  new Response();
  const key = Symbol.for('undici.globalDispatcher.1');
  const usual = globalThis[key];
  globalThis[key] = new usual.constructor({ headersTimeout: 1 });
  onTestFinished(() => {
    globalThis[key] = usual;
  });
  expect((await run({ client, request })).content).toBe('At last');
});
