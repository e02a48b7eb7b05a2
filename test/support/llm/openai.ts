import { randomUUID } from 'node:crypto';
import { responsesFormat } from './openai-responses.js';
import { argumentPieces, type Format, toolMessages, unpaired, usageOf, type Wire, words } from './script.js';

export const dataFrame = (value: Wire) => `data: ${JSON.stringify(value)}\n\n`;
export const deltaFrame = (delta: Wire, finish_reason: string | null = null) =>
  dataFrame({ object: 'chat.completion.chunk', choices: [{ index: 0, delta, finish_reason }] });

const signatureOf = (call: Wire) => ({ google: { thought_signature: `signed ${call.function.name}` } });
const mistralThought = (text?: string) => ({ type: 'thinking', thinking: [{ type: 'text', text }] });

/** The model's name picks the service: `gpt-5.6` and `gpt-6-astra` are OpenAI's, then `gemini` and `magistral`. */
export const openaiFormat = (): Format => ({
  path: '/chat/completions',
  beside: responsesFormat(),
  contentType: 'text/event-stream',
  toolResults: toolMessages,
  errorBody: (message) => ({ error: { message } }),
  errorFrame: (message) => dataFrame({ error: { message, type: 'server_error' } }),
  objection({ model, messages, tools, stream, stream_options, reasoning_effort }) {
    if (model === 'gpt-6-astra' && reasoning_effort === 'none')
      return "Unsupported value: 'reasoning_effort' does not support 'none' with this model.";
    if (/^gpt-(5\.6|6)/.test(model) && tools && reasoning_effort !== 'none')
      return `Function tools with reasoning_effort are not supported for ${model} in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.`;
    const firstCalls = messages.flatMap((message: Wire) => message.tool_calls?.[0] ?? []);
    const isUnsigned = (call: Wire) => JSON.stringify(call.extra_content) !== JSON.stringify(signatureOf(call));
    if (model.startsWith('gemini') && firstCalls.some(isUnsigned))
      return 'Function call is missing a thought_signature in functionCall parts.';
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
    if (body.model.startsWith('gemini') && calls[0]) Object.assign(calls[0], { extra_content: signatureOf(calls[0]) });
    const inParts = body.model.startsWith('magistral');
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
      ...words(reply.thinking).map((text) =>
        inParts ? { content: [mistralThought(text)] } : { reasoning_content: text },
      ),
      ...words(reply.text).map((text, index) => ({
        content: inParts && index === 0 ? [{ type: 'text', text }] : text,
      })),
      ...pieces.map((piece) => ({ tool_calls: [piece] })),
    ];
    const message = inParts
      ? { content: [mistralThought(reply.thinking), { type: 'text', text: reply.text }], tool_calls: calls }
      : { content: reply.text ?? null, reasoning_content: reply.thinking, tool_calls: calls };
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
