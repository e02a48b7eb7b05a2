import fc from 'fast-check';
import { expect, it } from 'vitest';
import { run, slidingWindow, tokenBudget, tokenBudgetWithMinWindow } from '../../src/loop/index.js';
import { calls, scripted, tool } from './support.js';

const system = { role: 'system', content: 'Rule' };
const says = (content) => ({ role: 'user', content });
const chat = [system, says('aaaa'), says('bbbb'), says('cccc'), says('dddd')];

it.each([
  [slidingWindow(2), 'cd'],
  [slidingWindow(9), 'abcd'],
  [tokenBudget(4), 'bcd'],
  [tokenBudget(0), 'd'],
  [tokenBudgetWithMinWindow(2, 3), 'bcd'],
  [tokenBudgetWithMinWindow(4, 1), 'bcd'],
])('keeps the system prompt and the newest messages (%#)', (strategy, kept) => {
  expect(strategy.trim(chat)).toEqual([system, ...[...kept].map((letter) => says(letter.repeat(4)))]);
});

it('never parts a call from its results, nor changes its input', () => {
  const exchange = (count, turn) => {
    const ids = Array.from({ length: count }, (_, index) => `${turn}-${index}`);
    if (count === 0) return [says('Some words')];
    return [
      { role: 'assistant', content: '', toolCalls: ids.map((id) => ({ id, name: 't', arguments: {} })) },
      ...ids.map((toolCallId) => ({ role: 'tool', content: 'A result', toolCallId })),
    ];
  };
  const property = fc.property(fc.array(fc.nat(3)), fc.nat(12), fc.nat(40), (counts, n, budget) => {
    const messages = Object.freeze([system, ...counts.flatMap(exchange)].map(Object.freeze));
    for (const strategy of [slidingWindow(n), tokenBudget(budget), tokenBudgetWithMinWindow(budget, n)]) {
      const kept = strategy.trim(messages);
      expect([kept[0], kept.at(-1)]).toEqual([system, messages.at(-1)]);
      const called = kept.flatMap(({ toolCalls = [] }) => toolCalls.map(({ id }) => id));
      expect(kept.flatMap(({ toolCallId }) => toolCallId ?? [])).toEqual(called);
    }
  });
  fc.assert(property);
});

it.each([
  ['maxTokens', { request: { model: 'm', messages: chat, maxTokens: 3 } }],
  ['a function that copies', { context: (messages) => structuredClone(slidingWindow(2).trim(messages)) }],
])('trims by %s, reports each message once, and returns them all', async (_case, config) => {
  const client = scripted(calls('t'), [{ content: 'End' }]);
  const dropped = [];
  const onTrim = (messages) => dropped.push(messages);
  const result = await run({
    client,
    request: { model: 'm', messages: chat },
    tools: { t: tool() },
    onTrim,
    ...config,
  });
  expect(client.seen[0].messages).toEqual([system, ...chat.slice(3)]);
  expect(dropped).toEqual([chat.slice(1, 3), chat.slice(3)]);
  expect(result.messages).toHaveLength(8);
});
