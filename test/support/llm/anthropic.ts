import { createHash, randomUUID } from 'node:crypto';
import { argumentPieces, type Format, usageOf, type Wire, words } from './script.js';

const event = (type: string, data: Wire = {}) => `event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`;
const sign = (...signed: Wire[]) => createHash('sha256').update(JSON.stringify(signed)).digest('base64');
/** The recent models bind a thinking block to all that precedes it, and leave its text out unless asked. */
const isRecent = (model: string) => /^claude-[a-z]+-5/.test(model);
const prefixOf = ({ model, system, tools, messages }: Wire, end?: number) =>
  isRecent(model) ? [system, tools, messages.slice(0, end)] : [];
const blocksOf = (message: Wire, type: string): Wire[] =>
  Array.isArray(message?.content) ? message.content.filter((block: Wire) => block.type === type) : [];

function deltas(block: Wire): Wire[] {
  if (block.type === 'text') return words(block.text).map((text) => ({ type: 'text_delta', text }));
  if (block.type === 'tool_use') {
    return argumentPieces(block.input).map((partial_json) => ({ type: 'input_json_delta', partial_json }));
  }
  const thoughts = words(block.thinking).map((thinking) => ({ type: 'thinking_delta', thinking }));
  return [...thoughts, { type: 'signature_delta', signature: block.signature }];
}

const EMPTY: Wire = { text: { text: '' }, thinking: { thinking: '', signature: '' }, tool_use: { input: {} } };

export function anthropicFormat(): Format {
  const callsAfterThinking = new Set<string>();

  function objectTo(body: Wire, index: number) {
    const [previous, message] = [body.messages[index - 1], body.messages[index]];
    const calls = blocksOf(previous, 'tool_use').map((block) => block.id);
    const results = blocksOf(message, 'tool_result').map((block) => block.tool_use_id);
    if (calls.sort().join() !== results.sort().join()) return 'tool_use and tool_result blocks must pair up';
    if (!message) return undefined;
    if (!['user', 'assistant'].includes(message.role)) return `unexpected role ${message.role}`;
    if (!message.content.length || blocksOf(message, 'text').some(({ text }) => !text.trim())) return 'empty content';
    if (
      blocksOf(message, 'thinking').some((block) => block.signature !== sign(block.thinking, prefixOf(body, index)))
    ) {
      return `messages.${index}.content.0: Invalid \`signature\` in \`thinking\` block. The block is bound to a different conversation.`;
    }
    const uses = blocksOf(message, 'tool_use');
    if (uses.some(({ input }) => typeof input !== 'object')) return 'input must be an object';
    const lost = uses.some(({ id }) => callsAfterThinking.has(id)) && message.content[0].type !== 'thinking';
    return lost && !isRecent(body.model) ? 'expected a thinking block first' : undefined;
  }

  return {
    path: '/v1/messages',
    contentType: 'text/event-stream',
    toolResults: ({ messages }) =>
      messages.flatMap((message: Wire) => blocksOf(message, 'tool_result')).map((block: Wire) => block.content),
    errorBody: (message) => ({ type: 'error', error: { type: 'api_error', message } }),
    errorFrame: (message) => event('error', { error: { type: 'overloaded_error', message } }),
    objection(body) {
      const { messages, max_tokens, thinking } = body;
      if (!max_tokens) return 'max_tokens is required';
      if (thinking?.budget_tokens < 1024 || thinking?.budget_tokens >= max_tokens) return 'bad budget_tokens';
      if (messages[0]?.role !== 'user') return 'the first message must be from the user';
      return [...messages, undefined].map((_message, index) => objectTo(body, index)).find(Boolean);
    },
    answer({ thinking, text, toolCalls = [], ...reply }, body) {
      const { model } = body;
      const shown = isRecent(model) && body.thinking?.display !== 'summarized' ? '' : thinking;
      const calls = toolCalls.map(({ id = `toolu_${randomUUID()}`, name, arguments: input }) => {
        if (thinking !== undefined) callsAfterThinking.add(id);
        return { type: 'tool_use', id, name, input };
      });
      const content = [
        ...(thinking === undefined
          ? []
          : [{ type: 'thinking', thinking: shown, signature: sign(shown, prefixOf(body)) }]),
        ...(text ? [{ type: 'text', text }] : []),
        ...calls,
      ];
      const counts = usageOf(reply);
      const cached = counts && counts.input > 2 ? 1 : 0;
      const usage = counts && {
        input_tokens: counts.input - 2 * cached,
        cache_read_input_tokens: cached,
        cache_creation_input_tokens: cached,
        output_tokens: counts.output,
      };
      const stop = reply.stop === 'length' ? 'max_tokens' : reply.stop;
      const stop_reason = stop ?? (calls.length > 0 ? 'tool_use' : 'end_turn');
      const message = { type: 'message', role: 'assistant', model };
      return {
        frames: [
          event('message_start', {
            message: { ...message, content: [], usage: usage && { ...usage, output_tokens: 1 } },
          }),
          event('ping'),
          ...content.flatMap((block, index) => [
            event('content_block_start', { index, content_block: { ...block, ...EMPTY[block.type] } }),
            ...deltas(block).map((delta) => event('content_block_delta', { index, delta })),
            event('content_block_stop', { index }),
          ]),
        ],
        ending: [
          event('message_delta', {
            delta: { stop_reason },
            usage: usage && { input_tokens: null, output_tokens: usage.output_tokens },
          }),
          event('message_stop'),
        ],
        whole: { ...message, content, stop_reason, usage },
      };
    },
  };
}
