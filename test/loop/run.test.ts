import { expect, it, vi } from 'vitest';
import { z } from 'zod';
import { run, stream } from '../../src/loop/index.js';
import { calls, collect, never, request, results, scripted, tool } from './support.js';

const end = [{ content: 'End' }];
const usage = { inputTokens: 3, outputTokens: 2 };

it('sums text and usage over turns, calls back, and leaves the request alone', async () => {
  const client = scripted([{ thinking: 'Hm' }, { content: 'A ', usage }, ...calls('t', { a: 1 })], [...end, { usage }]);
  const t = tool((args, context) => `${args.a++}${context}`);
  const log = [];
  const note = (...args) => log.push(args);
  const before = structuredClone(request);
  const callbacks = { onToken: note, onThinking: note, onToolUse: note, onDone: note };
  expect(await run({ client, request, tools: { t }, toolContext: '!', ...callbacks })).toEqual({
    content: 'A End',
    thinking: 'Hm',
    usage: { inputTokens: 6, outputTokens: 4 },
    messages: [
      ...request.messages,
      { role: 'assistant', content: 'A ', thinking: 'Hm', toolCalls: [{ id: 'c', name: 't', arguments: { a: 1 } }] },
      { role: 'tool', content: '1!', toolCallId: 'c' },
      { role: 'assistant', content: 'End' },
    ],
  });
  expect(log).toEqual([['Hm'], ['A '], ['t', { a: 1 }], ['End'], [expect.any(Number)]]);
  expect(request).toEqual(before);
  expect(client.seen.map(({ messages }) => messages.length)).toEqual([1, 3]);
});

it('has no usage when the provider gave none', async () => {
  expect(await run({ client: scripted(end), request })).not.toHaveProperty('usage');
});

const circular = { self: {} };
circular.self = circular;
const schema = { type: 'object', properties: { n: { type: 'number' } } };
it.each([
  ['an inherited name', 'constructor', {}, tool(), /^Error: unknown tool "constructor".*: t\./],
  ['malformed arguments', 't', '{"n', tool(), /^Error: invalid arguments.*\{"n/],
  ['JSON Schema', 't', { n: 'x' }, tool(undefined, schema), /^Error: invalid arguments.*n: must be number/],
  [
    'draft 7',
    't',
    { n: 'x' },
    tool(undefined, { ...schema, $schema: 'http://json-schema.org/draft-07/schema#' }),
    /n: must/,
  ],
  ['zod', 't', { n: 'x' }, tool(undefined, z.object({ n: z.number() })), /^Error: invalid arguments.*n: /],
  ['a schema that zod wrote', 't', {}, tool(undefined, z.toJSONSchema(z.object({ n: z.number() }))), /required/],
  ['zod defaults', 't', {}, tool(({ n }) => n, z.object({ n: z.number().default(7) })), /^7$/],
  ['a throw', 't', {}, tool(() => Promise.reject('no')), /^Error: no$/],
  ['no result', 't', {}, tool(() => undefined), /^Done\.$/],
  ['a bigint in a Map', 't', {}, tool(() => new Map([['a', 1n]])), /^\{"a":"1"\}$/],
  ['a circular result', 't', {}, tool(() => circular), /^Error: the tool ran/],
])('answers the model and goes on: %s', async (_case, name, args, t, expected) => {
  const result = await run({ client: scripted(calls(name, args), end), request, tools: { t } });
  expect(results(result)).toEqual([expect.stringMatching(expected)]);
  expect(result.content).toBe('End');
});

it('names a tool with a broken schema before sending anything', async () => {
  const client = scripted(end);
  await expect(run({ client, request, tools: { t: tool(undefined, { type: 'text' }) } })).rejects.toThrow(/"t"/);
  expect(client.seen).toEqual([]);
});

it('gives calls with missing or repeated ids their own', async () => {
  const client = scripted([...calls('t', { n: 1 }), ...calls('t', { n: 2 }, '')], calls('t', { n: 3 }), end);
  const { messages } = await run({ client, request, tools: { t: tool() } });
  const ids = messages.flatMap(({ toolCalls = [] }) => toolCalls.map(({ id }) => id));
  expect(new Set(ids.filter(Boolean)).size).toBe(3);
  expect(messages.flatMap(({ toolCallId }) => toolCallId ?? [])).toEqual(ids);
});

it('refuses the third identical call and ends at the fifth, in any key order', async () => {
  const client = scripted([(turn) => calls('t', turn % 2 ? { a: 1, b: 2 } : { b: 2, a: 1 })[0]]);
  const t = tool();
  await expect(run({ client, request, tools: { t } })).rejects.toMatchObject({ code: 'repeated_call' });
  expect(t.execute).toHaveBeenCalledTimes(2);
  expect(results(client.seen.at(-1)).map((text) => text.slice(0, 5))).toEqual(['ok', 'ok', 'Error', 'Error']);
});

it.each([
  [undefined, 20],
  [2, 2],
])('fails past maxIterations %s', async (maxIterations, turns) => {
  const client = scripted([(turn) => calls('t', { n: turn % 2 })[0]]);
  const config = { client, request: { ...request, maxIterations }, tools: { t: tool() } };
  await expect(run(config)).rejects.toMatchObject({ code: 'max_iterations' });
  expect(client.seen).toHaveLength(turns);
});

it('stops at the abort even when the client ignores it', async () => {
  const controller = new AbortController();
  const client = scripted([() => (controller.abort(new Error('Enough')) as undefined) ?? never()]);
  await expect(run({ client, request, signal: controller.signal })).rejects.toThrow('Enough');
  await expect(run({ client, request, signal: controller.signal })).rejects.toThrow('Enough');
  expect(client.seen).toHaveLength(1);
});

it('streams events and then exactly one done or error', async () => {
  const client = scripted([{ thinking: 'Hm' }, ...calls('t')], end);
  expect(await collect(stream({ client, request, tools: { t: tool() } }))).toMatchObject([
    { type: 'thinking', text: 'Hm' },
    { type: 'toolUse', name: 't', args: {} },
    { type: 'token', text: 'End' },
    { type: 'done', content: 'End', thinking: 'Hm', duration: expect.any(Number) },
  ]);
  const error = new Error('Broken');
  expect(await collect(stream({ client: scripted([...end, error]), request }))).toEqual([
    { type: 'token', text: 'End' },
    { type: 'error', error },
  ]);
});

it('starts nothing more when the stream is left while a tool runs', async () => {
  const client = scripted([...calls('slow'), ...calls('next')]);
  const tools = { slow: tool(never), next: tool() };
  const events = stream({ client, request, tools });
  await events.next();
  void events.next();
  await vi.waitFor(() => expect(tools.slow.execute).toHaveBeenCalled(), 30_000);
  await events.return();
  expect(client.seen.map(({ signal }) => signal.aborted)).toEqual([true]);
  expect(tools.next.execute).not.toHaveBeenCalled();
});
