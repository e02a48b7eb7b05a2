import type { ChatCompletionMessageParam } from 'openai/resources/chat/completions';
import { objectArguments } from '../json.js';
import type { ChatRequest, Chunk, LLMClient, Message } from '../types.js';
import { type CallPiece, joinCalls } from './openai-calls.js';
import { type Connection, cutOff, type ProviderOptions, providerClient } from './provider.js';

const REASONING_FIELDS = ['reasoning_content', 'reasoning'] as const;

type Delta = { tool_calls?: CallPiece[] } & Partial<
  Record<'content' | 'refusal' | (typeof REASONING_FIELDS)[number], string | null>
>;

/** A streamed frame, or a whole answer. */
interface Frame {
  choices?: { delta?: Delta; message?: Delta; finish_reason?: string | null }[];
  usage?: { prompt_tokens?: number; completion_tokens?: number } | null;
  error?: unknown;
}

export function openaiClient({ url, apiKey }: ProviderOptions = {}): LLMClient {
  const headers: Record<string, string> = apiKey ? { authorization: `Bearer ${apiKey}` } : {};
  const name = url ? 'The OpenAI-compatible server' : 'OpenAI';
  return providerClient({ name, url: url || 'https://api.openai.com/v1', apiKey, headers, chat });
}

async function* chat(request: ChatRequest, connection: Connection): AsyncGenerator<Chunk> {
  const pieces: CallPiece[] = [];
  const last: Chunk = {};
  for await (const { choices, usage } of frames(request, connection)) {
    const choice = choices?.[0];
    const delta = choice?.delta ?? choice?.message ?? {};
    const field = REASONING_FIELDS.find((name) => delta[name]);
    if (field) {
      last.providerData = { reasoningField: field };
      yield { thinking: delta[field] ?? '' };
    }
    const content = delta.content || delta.refusal;
    if (content) yield { content };
    pieces.push(...(delta.tool_calls ?? []).map((call, index) => (choice?.delta ? call : { ...call, index })));
    if (choice?.finish_reason === 'length') last.truncated = true;
    if (choice?.finish_reason === 'content_filter') throw new Error('its content filter stopped the answer');
    if (usage) last.usage = { inputTokens: usage.prompt_tokens ?? 0, outputTokens: usage.completion_tokens ?? 0 };
  }
  if (pieces.length > 0) last.toolCalls = joinCalls(pieces);
  if (Object.keys(last).length > 0) yield last;
}

async function* frames(request: ChatRequest, connection: Connection): AsyncGenerator<Frame> {
  const { OpenAI } = await import('openai');
  const watched = watchForDone(connection.fetch);
  // The connection adds the real key.
  const sdk = new OpenAI({
    baseURL: connection.url,
    apiKey: '-',
    maxRetries: 0,
    logLevel: 'off',
    fetch: watched.fetch,
  });
  const body = {
    ...request.options,
    model: request.model,
    messages: request.messages.map(toMessage),
    ...(request.tools?.length && {
      tools: request.tools.map((tool) => ({ type: 'function' as const, function: tool })),
    }),
  };
  if (request.stream === false) {
    const answer = (await sdk.chat.completions.create({ ...body, stream: false })) as Frame;
    if (!answer.choices?.length) throw Object.assign(new Error('the answer is empty'), { error: answer.error });
    yield answer;
    return;
  }
  const parts = await sdk.chat.completions.create({ stream_options: { include_usage: true }, ...body, stream: true });
  yield* parts as AsyncIterable<Frame>;
  if (!watched.sawDone()) throw cutOff();
}

/** The SDK ends a stream alike with or without `[DONE]`. */
function watchForDone(send: Connection['fetch']): { fetch: Connection['fetch']; sawDone(): boolean } {
  const decoder = new TextDecoder();
  let tail = '\n';
  let done = false;
  const watcher = new TransformStream<Uint8Array, Uint8Array>({
    transform(bytes, controller): void {
      const text = tail + decoder.decode(bytes, { stream: true });
      done ||= /[\r\n]data: ?\[DONE\]/.test(text);
      tail = text.slice(-16);
      controller.enqueue(bytes);
    },
  });
  return {
    sawDone: () => done,
    async fetch(input, init): Promise<Response> {
      const response = await send(input, init);
      return new Response(response.body?.pipeThrough(watcher), response);
    },
  };
}

function toMessage({
  role,
  content,
  thinking,
  toolCalls,
  toolCallId,
  providerData,
}: Message): ChatCompletionMessageParam {
  if (role === 'tool') return { role, content, tool_call_id: toolCallId ?? '' };
  if (role !== 'assistant' || !toolCalls?.length) return { role, content };
  // A server that reasons wants it back with the calls, under its own name; the others refuse the field.
  const field = REASONING_FIELDS.find((name) => name === providerData?.reasoningField);
  return {
    role,
    content,
    ...(field && { [field]: thinking }),
    tool_calls: toolCalls.map((call) => ({
      id: call.id,
      type: 'function',
      function: { name: call.name, arguments: JSON.stringify(objectArguments(call)) },
    })),
  };
}
