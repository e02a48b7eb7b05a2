import { anthropicClient, type LLMClient, ollamaClient, openaiClient, withRetry } from '../loop/index.js';

export const PROVIDERS = ['ollama', 'openai', 'anthropic'] as const;

type Options = Readonly<Record<string, unknown>>;

export interface LlmSettings {
  readonly provider: (typeof PROVIDERS)[number];
  readonly model: string;
  readonly url: string | undefined;
  readonly apiKey: string | undefined;
  /** The owner's additions to each request. Null takes a default away. */
  readonly options: Options;
}

export interface Provider {
  readonly name: LlmSettings['provider'];
  readonly client: LLMClient;
  readonly model: string;
  readonly options: Options;
  readonly timeLimitMinutes: number;
}

const CLIENTS = { ollama: ollamaClient, openai: openaiClient, anthropic: anthropicClient };

/** Sends nothing, and loads no SDK, until the client is used. */
export function openProvider(settings: LlmSettings): Provider {
  const { provider, model, url, apiKey } = settings;
  const options = Object.entries({ ...defaultOptions(settings), ...settings.options });
  return {
    name: provider,
    client: withRetry(CLIENTS[provider]({ url, apiKey })),
    model,
    options: Object.fromEntries(options.map(([name, value]) => [name, value ?? undefined])),
    // A model on the owner's own machine can take minutes over each turn.
    timeLimitMinutes: provider === 'ollama' || url ? 60 : 15,
  };
}

function defaultOptions({ provider, model }: LlmSettings): Options {
  // Ollama's own 4,096 tokens are too few for the tools, the samples of the owner's voice and an article.
  if (provider === 'ollama') return { num_ctx: 16_384 };
  // Thinking counts towards this limit. Every model since Claude 4 allows this much.
  if (provider === 'anthropic' && /claude-[a-z]+-\d/.test(model)) return { max_tokens: 32_000 };
  return {};
}
