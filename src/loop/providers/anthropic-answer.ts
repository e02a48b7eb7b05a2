import type { ContentBlock, Message, RawMessageStreamEvent } from '@anthropic-ai/sdk/resources/messages';
import { parseArguments } from '../json.js';
import type { Chunk } from '../types.js';
import { cutOff } from './provider.js';

export type Answer = Pick<Message, 'content' | 'stop_reason'> & { usage: Partial<Message['usage']> };

export function* textOf(block: ContentBlock): Generator<Chunk> {
  if (block.type === 'text' && block.text) yield { content: block.text };
  if (block.type === 'thinking' && block.thinking) yield { thinking: block.thinking };
}

/** Passes text on as it comes, and gathers the answer that an unstreamed request would have got. */
export async function* readAnswer(events: AsyncIterable<RawMessageStreamEvent>): AsyncGenerator<Chunk, Answer> {
  const answer: Answer = { content: [], stop_reason: null, usage: {} };
  const inputs: string[] = [];
  for await (const event of events) {
    if (event.type === 'message_start') answer.usage = { ...event.message.usage };
    if (event.type === 'content_block_start') {
      answer.content[event.index] = event.content_block;
      yield* textOf(event.content_block);
    }
    if (event.type === 'content_block_delta') {
      const { delta, index } = event;
      const block = answer.content[index];
      if (delta.type === 'input_json_delta') inputs[index] = (inputs[index] ?? '') + delta.partial_json;
      if (delta.type === 'signature_delta' && block?.type === 'thinking') block.signature = delta.signature;
      if (delta.type === 'thinking_delta' && block?.type === 'thinking' && delta.thinking) {
        block.thinking += delta.thinking;
        yield { thinking: delta.thinking };
      }
      if (delta.type === 'text_delta' && block?.type === 'text' && delta.text) {
        block.text += delta.text;
        yield { content: delta.text };
      }
    }
    if (event.type === 'message_delta') {
      answer.stop_reason = event.delta.stop_reason ?? answer.stop_reason;
      // These are running totals, and null where nothing changed.
      const counts = Object.entries(event.usage ?? {}).filter(([, count]) => count !== null);
      Object.assign(answer.usage, Object.fromEntries(counts));
    }
    if (event.type === 'message_stop') {
      const content = answer.content.flatMap((block, index) => [
        inputs[index] ? { ...block, input: parseArguments(inputs[index]) } : block,
      ]);
      return { ...answer, content };
    }
  }
  throw cutOff();
}
