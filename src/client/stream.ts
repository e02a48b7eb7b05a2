import { ApiError, type ClientOptions, refusalOf, send } from './request.js';
import type { AssistantEvent } from './types.js';

/** Reads JSON lines up to the closing event. Leaving early hangs up, which cancels the work. */
export async function* streamEvents(
  options: ClientOptions,
  path: string,
  body: object,
): AsyncGenerator<AssistantEvent> {
  const response = await send(options, 'POST', path, body);
  if (!response.ok || !response.body || !response.headers.get('content-type')?.includes('ndjson'))
    throw refusalOf(options, response.status, await response.text());
  let rest = '';
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines.filter(Boolean)) {
      const event = JSON.parse(line) as AssistantEvent;
      yield event;
      if (event.type === 'done' || event.type === 'error') return;
    }
  }
  throw new ApiError(response.status, 'unexpected_answer', `${options.url} hung up before the assistant was done.`);
}
