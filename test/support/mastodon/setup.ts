import { expect, onTestFinished } from 'vitest';
import { StepError } from '../../../src/base/errors.js';
import { mastodon } from '../../../src/platforms/mastodon/index.js';
import { contentOf, createHarness } from '../platform-harness.js';
import { startMastodon } from './index.js';
import type { Options } from './state.js';

/** The adapter, connected to a server of its own that stops with the test. */
export async function connectMastodon(options: Options = {}) {
  const server = await startMastodon(options);
  onTestFinished(() => server.stop());
  const harness = createHarness();
  const signal = new AbortController().signal;
  // A new object each time, so that nothing can rest on a process's memory.
  const account = () => mastodon.open({ instance: server.url, token: server.token }, harness.services);
  const partOf = (body: string, fields = {}) =>
    mastodon.compose(contentOf({ body, ...fields }), null, mastodon.defaultRules)[0];
  return {
    ...harness,
    server,
    signal,
    account,
    partOf,
    texts: () => server.statuses().map((status) => status.text),
    send: (part, delivery = harness.newDelivery()) =>
      harness.deliver(account(), typeof part === 'string' ? partOf(part) : part, delivery),
    letWaitPass() {
      harness.services.unknownOutcomeMs = 0;
    },
  };
}

export async function failureOf(promise: Promise<unknown>): Promise<StepError> {
  const error = await promise.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StepError);
  expect(error.cause).toBeUndefined();
  expect(error.nextStep).toBeTruthy();
  return error;
}
