import { onTestFinished, vi } from 'vitest';
import { anthropicClient, ollamaClient, openaiClient } from '../../src/loop/index.js';
import { type LlmProvider, startLlm, type Turn } from '../support/llm/index.js';

export const PROVIDERS = ['ollama', 'openai', 'anthropic'] as const;
export const request = { model: 'm', messages: [{ role: 'user' as const, content: 'Go' }] };
export const calls = (name, args = {}, id = 'c') => [{ toolCalls: [{ id, name, arguments: args }] }];
export const never = () => new Promise(() => {});
export const results = ({ messages }) => messages.filter(({ role }) => role === 'tool').map(({ content }) => content);

export const tool = (execute = (_args, _context): unknown => 'ok', parameters: object = { type: 'object' }) => ({
  description: 'A tool',
  parameters,
  execute: vi.fn(execute),
});

/** A client that ignores the signal and repeats its last turn. A step is a chunk, an error to throw, or a wait. */
export function scripted(...turns) {
  const seen = [];
  return {
    seen,
    async *chat(request, { signal } = {}) {
      seen.push({ ...request, signal });
      for (const step of turns[seen.length - 1] ?? turns.at(-1)) {
        if (step instanceof Error) throw step;
        yield typeof step === 'function' ? await step(seen.length) : step;
      }
    },
  };
}

export async function collect(events) {
  const all = [];
  for await (const event of events) all.push(event);
  return all;
}

export async function serve(provider: LlmProvider, turns: Turn[], apiKey?: string) {
  const server = await startLlm(provider, turns);
  onTestFinished(server.stop);
  const factory = { ollama: ollamaClient, openai: openaiClient, anthropic: anthropicClient }[provider];
  return { ...server, client: factory({ url: server.url, apiKey }) };
}
