import type { Chunk, LLMClient, ToolCall } from '../loop/index.js';
import { isRecord, parseArguments } from '../loop/json.js';

// A small model may write a tool call as text, where its server does not recognise it.

const MAY_OPEN_CALL = /[{[<`]/;
const CALL_MARK = /^\s*(<tool_call>|<function[= ]|<\|python_tag\|>|\[TOOL_CALLS\])/m;
const MOST_STARTS = 50;

/** Makes such text a real call, which the loop runs, or answers with what is wrong with it. */
export function withWrittenCalls(client: LLMClient): LLMClient {
  return {
    async *chat(request, options): AsyncGenerator<Chunk> {
      let text = '';
      let held = '';
      let hasCalled = false;
      for await (const { content = '', ...rest } of client.chat(request, options)) {
        text += content;
        hasCalled ||= Boolean(rest.toolCalls?.length);
        // Text that may be a tool call is held back until the end of the turn shows whether it is one.
        const at = held ? 0 : content.search(MAY_OPEN_CALL);
        if (at >= 0) held += content.slice(at);
        yield { ...rest, content: at < 0 ? content : content.slice(0, at) };
      }
      const tools = request.tools?.map(({ name }) => name) ?? [];
      const toolCalls = hasCalled ? [] : writtenCalls(withoutThinking(text), tools);
      yield toolCalls.length > 0 ? { toolCalls } : { content: held };
    },
  };
}

/** Some servers leave a model's thinking at the start of its answer. */
export function withoutThinking(text: string): string {
  return text.replace(/^\s*<(think|thought)>.*?(<\/\1>|$)\s*/s, '');
}

/** True of an answer that is data or a call, and so no post. */
export function isMachineText(text: string): boolean {
  return CALL_MARK.test(text) || /^\s*(```\w*\s*)?(\[\s*)?\{\s*["']/.test(text);
}

function writtenCalls(text: string, tools: readonly string[]): ToolCall[] {
  // Among prose, only the name of a tool marks a call, since a post may be about JSON.
  const calls = objectsIn(text)
    .flatMap(callsIn)
    .filter(({ name }) => tools.includes(name) || isMachineText(text));
  if (calls.length > 0) return calls;
  const names = tools.join('|');
  const opening = `(?:^[\\s[\`]{0,20}|<function=|\\[TOOL_CALLS\\])(${names})\\s*(?:[({>]|\\[ARGS\\])`;
  const found = new RegExp(`${opening}|["']name["']\\s*:\\s*["'](${names})["']`, 'm').exec(text);
  if (!found) return [];
  const [, before, inside = ''] = found;
  const [args] = before ? objectsIn(text.slice(found.index)) : [];
  return [{ id: '', name: before ?? inside, arguments: args ?? text }];
}

function callsIn(value: unknown): ToolCall[] {
  if (!isRecord(value)) return [];
  if (Array.isArray(value.tool_calls)) return value.tool_calls.flatMap(callsIn);
  if (isRecord(value.function)) return callsIn({ ...value, ...value.function, function: undefined });
  const name = value.name ?? value.tool ?? value.function;
  const args = value.arguments ?? value.parameters ?? value.args ?? value.input;
  return typeof name === 'string' && args !== undefined ? [{ id: '', name, arguments: parseArguments(args) }] : [];
}

/** The outermost JSON objects in a text. */
function objectsIn(text: string): Record<string, unknown>[] {
  const objects: Record<string, unknown>[] = [];
  let start = text.indexOf('{');
  for (let tries = 0; start >= 0 && tries < MOST_STARTS; tries++) {
    const end = endOfObject(text, start);
    const parsed = parseArguments(text.slice(start, end));
    if (typeof parsed !== 'string') objects.push(parsed);
    start = text.indexOf('{', typeof parsed === 'string' ? start + 1 : end);
  }
  return objects;
}

function endOfObject(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < text.length; at++) {
    if (text[at] === '"') inString = !inString;
    else if (text[at] === '\\') at++;
    else if (!inString && text[at] === '{') depth++;
    else if (!inString && text[at] === '}' && --depth === 0) return at + 1;
  }
  return text.length;
}
