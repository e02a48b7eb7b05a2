import { type Format, toolMessages, unpaired, usageOf, type Wire, words } from './script.js';

const line = (value: Wire) => `${JSON.stringify(value)}\n`;

export const ollamaFormat = (): Format => ({
  path: '/api/chat',
  contentType: 'application/x-ndjson',
  toolResults: toolMessages,
  errorBody: (error) => ({ error }),
  errorFrame: (error) => line({ error }),
  objection({ messages, tools, truncate, options }) {
    const [tokens, context] = [Math.ceil(JSON.stringify([messages, tools]).length / 4), options?.num_ctx ?? 4096];
    if (truncate === false && tokens > context)
      return `request (${tokens} tokens) exceeds the available context size (${context} tokens), try increasing it`;
    const calls = messages.flatMap((message: Wire) => message.tool_calls ?? []);
    if (calls.some((call: Wire) => typeof call.function.arguments !== 'object')) return 'arguments must be an object';
    return unpaired(
      messages,
      (call) => call.function.name,
      (message) => message.tool_name,
    );
  },
  answer(reply, { model }) {
    const part = (message: Wire) => ({ model, message: { role: 'assistant', content: '', ...message }, done: false });
    const calls = (reply.toolCalls ?? []).map(({ id, name, arguments: args = {} }) => ({
      id,
      function: { name, arguments: args },
    }));
    const end = {
      done: true,
      done_reason: reply.stop ?? 'stop',
      prompt_eval_count: usageOf(reply)?.input || undefined,
      eval_count: usageOf(reply)?.output || undefined,
    };
    const messages = [
      ...words(reply.thinking).map((thinking) => ({ thinking })),
      ...words(reply.text).map((content) => ({ content })),
      ...calls.map((call) => ({ tool_calls: [call] })),
    ];
    return {
      frames: messages.map((message) => line(part(message))),
      ending: [line({ ...part({}), ...end })],
      whole: { ...part({ content: reply.text ?? '', thinking: reply.thinking, tool_calls: calls }), ...end },
    };
  },
});
