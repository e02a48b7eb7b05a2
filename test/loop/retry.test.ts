import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { withRetry } from '../../src/loop/index.js';
import { collect, request, scripted } from './support.js';

const failure = (status, headers?) => Object.assign(new Error('Failed'), { status, headers });
beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

async function attempt(steps, options?) {
  const client = scripted(steps);
  const failed = collect(withRetry(client, options).chat(request)).catch((error) => error);
  await vi.runAllTimersAsync();
  expect(await failed).toBe(steps.at(-1));
  return { tries: client.seen.length, waited: Date.now() };
}

it.each([429, 500, 502, 503, 529])('tries again three times after %i', async (status) => {
  vi.spyOn(Math, 'random').mockReturnValue(0);
  expect(await attempt([failure(status)])).toEqual({ tries: 4, waited: 500 + 1000 + 2000 });
});

it('never backs off for longer than maxMs', async () => {
  vi.spyOn(Math, 'random').mockReturnValue(1);
  expect((await attempt([failure(503)], { maxMs: 1500 })).waited).toBe(1000 + 1500 + 1500);
});

it.each([
  [[failure(400)]],
  [[failure(undefined)]],
  [[failure(500, { 'x-should-retry': 'false' })]],
  [[{ content: 'A' }, failure(503)]],
])('does not try again (%#)', async (steps) => {
  expect((await attempt(steps)).tries).toBe(1);
});

it('lets retryable decide', async () => {
  expect((await attempt([failure(408)], { retryable: ({ status }) => status === 408 })).tries).toBe(4);
});

it.each([
  [{ 'Retry-After': '60' }, 60_000],
  [new Headers({ 'retry-after': new Date(9000).toUTCString() }), 9000],
  [new Headers({ 'retry-after': '9', 'retry-after-ms': '20' }), 20],
])('waits as long as the server asks (%#)', async (headers, ms) => {
  expect((await attempt([failure(429, headers)], { maxRetries: 1 })).waited).toBe(ms);
});

it('stops waiting at the abort', async () => {
  const controller = new AbortController();
  const failed = collect(withRetry(scripted([failure(503)])).chat(request, controller)).catch((error) => error);
  await vi.advanceTimersByTimeAsync(1);
  controller.abort();
  expect(await failed).toBe(controller.signal.reason);
  expect(vi.getTimerCount()).toBe(0);
});
