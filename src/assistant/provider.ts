import { anthropicClient, type LLMClient, LoopError, ollamaClient, openaiClient, withRetry } from '../loop/index.js';
import { messageOf } from '../posts/errors.js';
import { clip } from './results.js';

export const PROVIDERS = ['ollama', 'openai', 'anthropic'] as const;

export interface LlmSettings {
  readonly provider: (typeof PROVIDERS)[number];
  readonly model: string;
  readonly url: string | undefined;
  readonly apiKey: string | undefined;
}

export interface Provider {
  readonly client: LLMClient;
  readonly model: string;
}

const CLIENTS = { ollama: ollamaClient, openai: openaiClient, anthropic: anthropicClient };

/** Sends nothing, and loads no SDK, until the client is used. */
export function openProvider({ provider, model, url, apiKey }: LlmSettings): Provider {
  return { client: withRetry(CLIENTS[provider]({ url, apiKey })), model };
}

/** The cause and the next step. The clients keep the key out of their errors. */
export function explainFailure(error: unknown): string {
  return `${clip(messageOf(error).trim(), 600).replace(/\.$/, '')}. ${nextStepAfter(error)}`;
}

function nextStepAfter(error: unknown): string {
  if (error instanceof LoopError) return 'Try a simpler request, or another model.';
  const { status = 0 } = error as { status?: number };
  if (status === 401 || status === 403) return 'Check SYND_LLM_API_KEY.';
  if (status === 429 || status >= 500) return 'Try again later.';
  if (status >= 300) return 'Check SYND_LLM_URL, and that SYND_LLM_MODEL names a model there that can call tools.';
  return 'Check that the provider is up at SYND_LLM_URL, and try again.';
}
