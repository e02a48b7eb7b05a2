import { randomUUID } from 'node:crypto';
import { argumentPieces, type Format, toolMessages, unpaired, usageOf, type Wire, words } from './script.js';

export const dataFrame = (value: Wire) => `data: ${JSON.stringify(value)}\n\n`;
export const deltaFrame = (delta: Wire, finish_reason: string | null = null) =>
  dataFrame({ object: 'chat.completion.chunk', choices: [{ index: 0, delta, finish_reason }] });

export const openaiFormat = (): Format => ({
  path: '/chat/completions',
  contentType: 'text/event-stream',
  toolResults: toolMessages,
  errorBody: (message) => ({ error: { message } }),
  errorFrame: (message) => dataFrame({ error: { message, type: 'server_error' } }),
  objection({ messages, tools, stream, stream_options }) {
    if (tools?.length === 0) return 'tools must not be empty';
    if (stream_options && !stream) return 'stream_options needs stream';
    return unpaired(
      messages,
      (call) => call.id,
      (message) => message.tool_call_id,
    );
  },
  answer(reply, body) {
    const calls = (reply.toolCalls ?? []).map(({ id = `call_${randomUUID()}`, name, arguments: args }) => ({
      id,
      type: 'function',
      function: { name, arguments: argumentPieces(args).join('') },
    }));
    const counts = usageOf(reply);
    const usage = counts && { prompt_tokens: counts.input, completion_tokens: counts.output };
    const finish_reason = reply.stop ?? (calls.length > 0 ? 'tool_calls' : 'stop');
    // All calls open before any gets its arguments, so that only `index` tells them apart.
    const pieces = [
      ...calls.map((call, index) => ({ ...call, index, function: { ...call.function, arguments: '' } })),
      ...calls.flatMap((call, index) =>
        argumentPieces(call.function.arguments).map((piece) => ({ index, function: { arguments: piece } })),
      ),
    ];
    const deltas = [
      { role: 'assistant', content: '' },
      ...words(reply.thinking).map((reasoning_content) => ({ reasoning_content })),
      ...words(reply.text).map((content) => ({ content })),
      ...pieces.map((piece) => ({ tool_calls: [piece] })),
    ];
    const message = { content: reply.text ?? null, reasoning_content: reply.thinking, tool_calls: calls };
    return {
      frames: deltas.map((delta) => deltaFrame(delta)),
      ending: [
        deltaFrame({}, finish_reason),
        ...(usage && body.stream_options?.include_usage ? [dataFrame({ choices: [], usage })] : []),
        'data: [DONE]\n\n',
      ],
      whole: { choices: [{ index: 0, message: { role: 'assistant', ...message }, finish_reason }], usage },
    };
  },
});
