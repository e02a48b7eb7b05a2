import { parseArguments } from './json.js';
import type { Chunk, Message, ProgressEvent, ToolCall, Usage } from './types.js';

export interface Turn {
  message: Message;
  usage?: Usage;
  truncated: boolean;
}

/** Passes a turn's text on as it comes, and gathers the assistant's message. */
export async function* readTurn(
  chunks: AsyncIterable<Chunk>,
  history: readonly Message[],
): AsyncGenerator<ProgressEvent, Turn> {
  const message: Message = { role: 'assistant', content: '' };
  const turn: Turn = { message, truncated: false };
  const calls: ToolCall[] = [];
  for await (const { content, thinking, toolCalls, usage, truncated, providerData } of chunks) {
    if (thinking) {
      message.thinking = (message.thinking ?? '') + thinking;
      yield { type: 'thinking', text: thinking };
    }
    if (content) {
      message.content += content;
      yield { type: 'token', text: content };
    }
    calls.push(...(toolCalls ?? []));
    if (usage) turn.usage = usage;
    if (truncated) turn.truncated = true;
    if (providerData) message.providerData = providerData;
  }
  if (calls.length > 0) message.toolCalls = withUniqueIds(calls, history);
  return turn;
}

/** Some servers give no id, or the same one each turn; a result has to name exactly one call. */
function withUniqueIds(calls: ToolCall[], history: readonly Message[]): ToolCall[] {
  const taken = new Set(history.flatMap((message) => message.toolCalls?.map((call) => call.id) ?? []));
  return calls.map((call) => {
    const id = call.id && !taken.has(call.id) ? call.id : newCallId();
    taken.add(id);
    return { id, name: call.name, arguments: structuredClone(parseArguments(call.arguments)) };
  });
}

export function newCallId(): string {
  return `call_${crypto.randomUUID().replaceAll('-', '').slice(0, 24)}`;
}

export function addUsage(total: Usage | undefined, more: Usage): Usage {
  const sum = { ...total } as Usage;
  for (const key of Object.keys(more) as (keyof Usage)[]) sum[key] = (sum[key] ?? 0) + (more[key] ?? 0);
  return sum;
}
