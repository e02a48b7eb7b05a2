import { requireCount } from './errors.js';
import type { ContextStrategy, Message } from './types.js';

const CHARACTERS_PER_TOKEN = 4;

function estimateTokens({ content, thinking = '', toolCalls = [] }: Message): number {
  const calls = toolCalls.map((call) => call.name + JSON.stringify(call.arguments));
  return Math.ceil([content, thinking, ...calls].join('').length / CHARACTERS_PER_TOKEN);
}

/** Keeps system messages, the newest exchange, and as many whole exchanges before it as the limit allows. */
function keepNewest(messages: readonly Message[], limit: number, cost: (message: Message) => number): Message[] {
  const callIds = new Set(messages.flatMap((message) => message.toolCalls?.map((call) => call.id) ?? []));
  const awaitingCall = new Set<string>();
  let spent = messages.reduce((sum, message) => sum + (message.role === 'system' ? cost(message) : 0), 0);
  let start: number | undefined;
  for (const [index, message] of [...messages.entries()].reverse()) {
    if (message.role === 'system') continue;
    spent += cost(message);
    if (message.toolCallId && callIds.has(message.toolCallId)) awaitingCall.add(message.toolCallId);
    for (const call of message.toolCalls ?? []) awaitingCall.delete(call.id);
    if (message.role === 'tool' || awaitingCall.size > 0) continue;
    if (spent > limit && start !== undefined) break;
    start = index;
  }
  return messages.filter((message, index) => message.role === 'system' || index >= (start ?? 0));
}

export function slidingWindow(n: number): ContextStrategy {
  requireCount('The window', n);
  return { trim: (messages) => keepNewest(messages, n, ({ role }) => (role === 'system' ? 0 : 1)) };
}

export function tokenBudget(budget: number): ContextStrategy {
  if (!(budget >= 0)) throw new RangeError(`The token budget must be 0 or more, but is ${budget}.`);
  return { trim: (messages) => keepNewest(messages, budget, estimateTokens) };
}

export function tokenBudgetWithMinWindow(budget: number, n: number): ContextStrategy {
  const byBudget = tokenBudget(budget);
  const byWindow = slidingWindow(n);
  return {
    trim(messages: readonly Message[]): Message[] {
      const [inBudget, inWindow] = [byBudget.trim(messages), byWindow.trim(messages)];
      return inWindow.length > inBudget.length ? inWindow : inBudget;
    },
  };
}
