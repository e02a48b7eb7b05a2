import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { backOffMs } from '../../src/activities/back-off.js';
import { eventually } from '../support/eventually.js';
import { SEND } from '../support/networks.js';
import { usePipeline } from '../support/pipeline.js';

// The deploy command runs in SYND_HOME/deploy, between the push and the wait for the page.
const stack = usePipeline({ env: { SYND_DEPLOY_COMMAND: 'if mkdir ../deleted-once; then rm -rf ../site; fi' } });

it('brings back a checkout that was deleted while the copies waited for the local view', async () => {
  const { url } = await stack.app.publish({ body: 'checkout gone' });
  expect(existsSync(join(stack.app.home, 'deleted-once'))).toBe(true);
  expect(await stack.networks.counts('checkout gone')).toEqual({ bluesky: 1, mastodon: 1 });
  expect((await fetch(url)).status).toBe(200);
});

it("backs off from a network's faults further than from a dead worker", async () => {
  const unavailable = { type: 'answer', status: 503, body: { error: 'Unavailable' }, times: Infinity } as const;
  stack.networks.proxies.bluesky.inject({ ...SEND.bluesky, ...unavailable });
  const { id } = await stack.app.client.createPost({ body: 'backing off' });
  await stack.app.client.approve(id);
  const run = stack.temporal.workflow.getHandle(`post-${id}`);

  await eventually(async () => {
    const { pendingActivities } = (await run.describe()).raw;
    const sending = pendingActivities.find(({ activityType }) => activityType.name === 'copyToBluesky');
    expect(Number(sending.currentRetryInterval.seconds)).toBeGreaterThan(5);
  });
  const scheduled = (await run.fetchHistory()).events.flatMap(
    (event) => event.activityTaskScheduledEventAttributes ?? [],
  );
  expect(scheduled.length).toBeGreaterThan(4);
  for (const { heartbeatTimeout, retryPolicy } of scheduled) {
    expect(Number(heartbeatTimeout.seconds) + Number(retryPolicy.maximumInterval.seconds)).toBeLessThan(30);
  }
});

it.each([
  ['the first fault', 1, 0, 1],
  ['the fourth', 4, 7, 8],
  ['a day of them', 150, 86_400, 600],
  ['a fault after 30 quick looks', 31, 90, 91],
  ["a new fault in a thread's next part", 31, 0, 1],
  ['a clock set back', 3, -3600, 1],
])('waits in proportion after %s', (_, attempt, troubleSeconds, seconds) => {
  const now = new Date();
  const since = new Date(now.getTime() - troubleSeconds * 1000).toISOString();
  expect(backOffMs(attempt, since, now)).toBe(seconds * 1000);
});

it('outlives a connection that Postgres ends just as the pool hands it out', async () => {
  const client = await stack.app.context.pool.connect();
  try {
    expect(() => client.emit('error', new Error('unexpected postmaster exit'))).not.toThrow();
  } finally {
    client.release(true);
  }
});
