import { expect, it, onTestFinished } from 'vitest';
import { createSignalApi } from '../../src/review/signal/api.js';
import { startSignal } from '../support/signal.js';
import { BOT, OWNER } from '../support/signal-envelopes.js';

it.each([
  'signal-cli version is too old for the Signal-Server, please update.',
  'Error while checking account +12025550123: StatusCode: 499',
  'Failed to send message: org.whispersystems.signalservice.api.push.exceptions.DeprecatedVersionException',
])('says to update when Signal answers: %s', async (error) => {
  const signal = await startSignal();
  onTestFinished(signal.stop);
  signal.state.fault = () => [400, { error }];
  const api = createSignalApi({ url: signal.env.SYND_SIGNAL_URL, sender: BOT.number, recipient: OWNER.number });
  await expect(api.send({ text: 'Hello' }, new AbortController().signal)).rejects.toMatchObject({
    nextStep: expect.stringContaining('Update signal-cli-rest-api'),
  });
});
