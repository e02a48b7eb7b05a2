import { abortable, childController } from './abort.js';
import { converse } from './conversation.js';
import { toError } from './errors.js';
import type { DoneEvent, LoopEvent, ProgressEvent, RunConfig, RunResult } from './types.js';

export async function run<Context>(config: RunConfig<Context>): Promise<RunResult> {
  const events = drive(config, childController(config.signal));
  let step = await events.next();
  while (!step.done) step = await events.next();
  const { type: _type, duration: _duration, ...result } = step.value;
  return result;
}

export function stream<Context>(config: RunConfig<Context>): AsyncIterableIterator<LoopEvent> {
  let controller: AbortController | undefined;
  async function* generate(): AsyncGenerator<LoopEvent> {
    let last: LoopEvent;
    try {
      controller = childController(config.signal);
      last = yield* drive(config, controller);
    } catch (error) {
      last = { type: 'error', error: toError(error) };
    }
    yield last;
  }
  const events = generate();
  return {
    next: () => events.next(),
    // A generator queues `return` behind a pending `next`, so the abort has to come first.
    return(): Promise<IteratorResult<LoopEvent>> {
      controller?.abort();
      return events.return(undefined);
    },
    [Symbol.asyncIterator](): AsyncIterableIterator<LoopEvent> {
      return this;
    },
  };
}

async function* drive(config: RunConfig, controller: AbortController): AsyncGenerator<ProgressEvent, DoneEvent> {
  const started = performance.now();
  const { signal } = controller;
  const conversation: AsyncIterator<ProgressEvent, RunResult> = converse(config, signal);
  try {
    for (;;) {
      const step = await conversation.next();
      if (step.done) {
        const duration = Math.round(performance.now() - started);
        await config.onDone?.(duration);
        return { type: 'done', ...step.value, duration };
      }
      await abortable(() => notify(config, step.value), signal);
      yield step.value;
    }
  } finally {
    controller.abort();
    await conversation.return?.();
  }
}

function notify(config: RunConfig, event: ProgressEvent): unknown {
  switch (event.type) {
    case 'token':
      return config.onToken?.(event.text);
    case 'thinking':
      return config.onThinking?.(event.text);
    case 'toolUse':
      return config.onToolUse?.(event.name, event.args);
    case 'trim':
      return config.onTrim?.(event.dropped);
  }
}
