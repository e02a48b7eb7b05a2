import { randomUUID } from 'node:crypto';
import { argumentPieces, type Format, usageOf, type Wire, words } from './script.js';

const event = (type: string, data: Wire) => `event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`;
const itemsOf = (body: Wire, type: string): Wire[] => body.input.filter((item: Wire) => item.type === type);
const CHAT_ONLY = ['messages', 'reasoning_effort', 'max_tokens', 'max_completion_tokens', 'verbosity'];

/** OpenAI's Responses API. */
export const responsesFormat = (): Format => ({
  path: '/v1/responses',
  contentType: 'text/event-stream',
  toolResults: (body) => itemsOf(body, 'function_call_output').map((item) => item.output),
  errorBody: (message) => ({ error: { message } }),
  errorFrame: (message) => event('response.failed', { response: { status: 'failed', error: { message }, output: [] } }),
  objection(body) {
    const unknown = CHAT_ONLY.find((name) => name in body);
    if (unknown) return `Unsupported parameter: '${unknown}'.`;
    if (body.tools?.some((tool: Wire) => !tool.name)) return "Missing required parameter: 'tools[0].name'.";
    if (body.store === false && itemsOf(body, 'reasoning').some((item) => !item.encrypted_content))
      return 'Items are not persisted when `store` is set to false.';
    const idsOf = (type: string) => itemsOf(body, type).map((item) => item.call_id);
    return idsOf('function_call').join() === idsOf('function_call_output').join() ? undefined : 'No tool output found.';
  },
  answer(reply, body) {
    const encrypted_content = body.include?.includes('reasoning.encrypted_content') ? 'sealed' : null;
    const said = { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: reply.text }] };
    const output = [
      { type: 'reasoning', id: `rs_${randomUUID()}`, summary: [], encrypted_content },
      ...(reply.text ? [{ id: `msg_${randomUUID()}`, ...said }] : []),
      ...(reply.toolCalls ?? []).map(({ id = `call_${randomUUID()}`, name, arguments: args }) => ({
        type: 'function_call',
        id: `fc_${randomUUID()}`,
        call_id: id,
        name,
        arguments: argumentPieces(args).join(''),
      })),
    ];
    const counts = usageOf(reply);
    const response = {
      status: reply.stop ? 'incomplete' : 'completed',
      incomplete_details: reply.stop ? { reason: reply.stop === 'length' ? 'max_output_tokens' : reply.stop } : null,
      output,
      usage: counts && { input_tokens: counts.input, output_tokens: counts.output },
    };
    return {
      frames: [
        event('response.created', { response: { status: 'in_progress', output: [] } }),
        ...words(reply.text).map((delta) => event('response.output_text.delta', { delta })),
      ],
      ending: [event(`response.${response.status}`, { response })],
      whole: { object: 'response', ...response },
    };
  },
});
