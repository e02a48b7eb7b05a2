import { abortable, untilAborted } from './abort.js';
import { LoopError, requireCount } from './errors.js';
import { canonical } from './json.js';
import { openToolbox } from './toolbox.js';
import { createTrimmer } from './trimmer.js';
import { addUsage, readTurn } from './turn.js';
import type { ProgressEvent, RunConfig, RunResult, ToolCall } from './types.js';

const DEFAULT_MAX_ITERATIONS = 20;
const REFUSE_AT_REPEAT = 3;
const END_AT_REPEAT = 5;

/**
 * The conversation loop. It advances only when its consumer asks for the next event, so no new work starts once the
 * consumer stops.
 */
export async function* converse(config: RunConfig, signal: AbortSignal): AsyncGenerator<ProgressEvent, RunResult> {
  const { client, request } = config;
  if (typeof client?.chat !== 'function') throw new TypeError('The loop needs a client with a chat method.');
  if (!Array.isArray(request?.messages)) throw new TypeError('The loop needs a request with an array of messages.');
  const maxIterations = request.maxIterations ?? DEFAULT_MAX_ITERATIONS;
  requireCount('maxIterations', maxIterations, 1);

  const messages = structuredClone([...request.messages]);
  const result: RunResult = { content: '', thinking: '', messages };
  const toolbox = await openToolbox(config.tools ?? {}, config.toolContext);
  const declared = request.tools?.filter(({ name }) => !Object.hasOwn(config.tools ?? {}, name)) ?? [];
  const tools = [...declared, ...toolbox.definitions];
  const trim = createTrimmer(config);
  const countRepeats = createRepeatCounter();

  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const { kept, dropped } = trim(messages);
    if (dropped.length > 0) yield { type: 'trim', dropped };
    signal.throwIfAborted();
    const chunks = client.chat({ ...request, messages: kept, ...(tools.length > 0 && { tools }) }, { signal });
    const { message, usage, truncated } = yield* readTurn(untilAborted(chunks, signal), messages);
    messages.push(message);
    result.content += message.content;
    result.thinking += message.thinking ?? '';
    if (usage) result.usage = addUsage(result.usage, usage);
    if (!message.toolCalls) return truncated ? { ...result, truncated } : result;
    if (truncated) {
      throw new LoopError(
        'truncated',
        'The answer was cut off by a length limit, so its tool calls were not run. Raise the limit or ask for less.',
      );
    }

    for (const call of message.toolCalls) {
      const repeats = countRepeats(call);
      const repeated = `"${call.name}" was called ${repeats} times in a row with identical arguments`;
      if (repeats >= END_AT_REPEAT) throw new LoopError('repeated_call', `The model repeats itself: ${repeated}.`);
      yield { type: 'toolUse', name: call.name, args: structuredClone(call.arguments) };
      const content =
        repeats >= REFUSE_AT_REPEAT
          ? `Error: ${repeated}, so this repeat was not run. Use the earlier result or try something else.`
          : await abortable(() => toolbox.answer(call), signal);
      messages.push({ role: 'tool', content, toolCallId: call.id });
    }
  }
  throw new LoopError(
    'max_iterations',
    `The model was still calling tools after ${maxIterations} iterations. Raise maxIterations or ask for less.`,
  );
}

function createRepeatCounter(): (call: ToolCall) => number {
  let last = '';
  let count = 0;
  return (call) => {
    const key = canonical([call.name, call.arguments]);
    count = key === last ? count + 1 : 1;
    last = key;
    return count;
  };
}
