import type { ChatRequest, Chunk, LLMClient } from '../types.js';
import { chatCompletion } from './openai-chat.js';
import { response } from './openai-responses.js';
import { type Connection, type ProviderOptions, providerClient, reason } from './provider.js';

/** Every compatible server has Chat Completions. OpenAI's refusal tells which models need the Responses API. */
export function openaiClient({ url, apiKey }: ProviderOptions = {}): LLMClient {
  const headers: Record<string, string> = apiKey ? { authorization: `Bearer ${apiKey}` } : {};
  const name = url ? 'The OpenAI-compatible server' : 'OpenAI';
  const needResponses = new Set<string>();

  async function* chat(request: ChatRequest, connection: Connection): AsyncGenerator<Chunk> {
    if (needResponses.has(request.model)) return yield* response(request, connection);
    let refusal: string;
    try {
      return yield* chatCompletion(request, connection);
    } catch (error) {
      refusal = reason(error);
      if (![400, 404].includes(statusOf(error)) || !/v1\/responses|Responses API/i.test(refusal)) throw error;
    }
    try {
      yield* response(request, connection);
      needResponses.add(request.model);
    } catch (error) {
      // A gateway may pass the refusal on, and not have the API that it names.
      if (![404, 405].includes(statusOf(error))) throw error;
      throw new Error(`${refusal} The Responses API failed too: ${reason(error)}`);
    }
  }

  return providerClient({ name, url: url || 'https://api.openai.com/v1', apiKey, headers, chat });
}

const statusOf = (error: unknown): number => (error as { status?: number }).status ?? 0;
