import { afterAll, beforeAll, beforeEach } from 'vitest';
import { type App, startApp } from '../support/app.js';
import { type LlmProvider, startLlm, type Turn } from '../support/llm/index.js';
import { startMastodon } from '../support/mastodon/index.js';

export const KEY = 'sk-never-shown-0123456789';
export const call = (name: string, args: object = {}) => ({ toolCalls: [{ name, arguments: args }] });

/** A server with a scripted model and a Mastodon. */
export function useAssistant(provider: LlmProvider, { worker = false } = {}) {
  const turns: Turn[] = [];
  let mastodon: Awaited<ReturnType<typeof startMastodon>>;
  const stack = {
    app: undefined as unknown as App,
    llm: undefined as unknown as Awaited<ReturnType<typeof startLlm>>,
    script: (...more: Turn[]) => turns.push(...more),
    results: () => stack.llm.requests.at(-1)?.toolResults ?? [],
  };
  beforeAll(async () => {
    [stack.llm, mastodon] = await Promise.all([startLlm(provider, turns), startMastodon()]);
    const env = {
      SYND_LLM_PROVIDER: provider,
      SYND_LLM_URL: stack.llm.url,
      SYND_LLM_MODEL: 'quill-1',
      SYND_LLM_API_KEY: KEY,
      SYND_MASTODON_INSTANCE: mastodon.url,
      SYND_MASTODON_TOKEN: mastodon.token,
    };
    stack.app = await startApp({ worker, env });
  });
  beforeEach(() => void stack.llm.requests.splice(0));
  afterAll(async () => {
    await stack.app?.stop();
    await Promise.all([stack.llm.stop(), mastodon.stop()]);
  });
  return stack;
}
