import type { ChatRequest, Chunk } from '../types.js';
import { type CallPiece, joinCalls } from './openai-calls.js';
import { type Delta, type Returned, readDelta, toMessage } from './openai-messages.js';
import { openSdk } from './openai-sdk.js';
import { type Connection, cutOff } from './provider.js';

/** A streamed frame, or a whole answer. */
interface Frame {
  choices?: { delta?: Delta; message?: Delta; finish_reason?: string | null }[];
  usage?: { prompt_tokens?: number; completion_tokens?: number } | null;
  error?: unknown;
}

/** One turn through Chat Completions. */
export async function* chatCompletion(request: ChatRequest, connection: Connection): AsyncGenerator<Chunk> {
  const pieces: CallPiece[] = [];
  const last: Chunk = {};
  const returned: Returned = {};
  for await (const { choices, usage } of frames(request, connection)) {
    const choice = choices?.[0];
    const delta = choice?.delta ?? choice?.message ?? {};
    const { thinking, content } = readDelta(delta, returned);
    if (thinking) yield { thinking };
    if (content) yield { content };
    pieces.push(...(delta.tool_calls ?? []).map((call, index) => (choice?.delta ? call : { ...call, index })));
    if (choice?.finish_reason === 'length') last.truncated = true;
    if (choice?.finish_reason === 'content_filter') throw new Error('its content filter stopped the answer');
    if (usage) last.usage = { inputTokens: usage.prompt_tokens ?? 0, outputTokens: usage.completion_tokens ?? 0 };
  }
  const calls = joinCalls(pieces);
  if (calls.length > 0) last.toolCalls = calls.map(({ extra: _extra, ...call }) => call);
  if (calls.some(({ extra }) => extra)) returned.callExtras = calls.map(({ extra }) => extra ?? null);
  if (Object.keys(returned).length > 0) last.providerData = returned;
  if (Object.keys(last).length > 0) yield last;
}

async function* frames(request: ChatRequest, connection: Connection): AsyncGenerator<Frame> {
  const watched = watchForDone(connection.fetch);
  const sdk = await openSdk({ ...connection, fetch: watched.fetch });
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
