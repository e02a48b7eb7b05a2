import { expect, it } from 'vitest';
import { failuresOf, formatReport } from '../../chaos/report.js';
import { runChaos } from '../../chaos/run.js';

const short = { seed: 1, posts: 10, measuresRecovery: false };
const timeout = 420_000;

// Both spend most of their time waiting, so they run side by side.
it.concurrent('loses, doubles and leaks nothing when every process is killed', { timeout }, async () => {
  const said = [];
  const report = await runChaos({ ...short, workers: 2, generator: 'hugo', say: (line) => said.push(line) });
  expect(failuresOf(report), [...said, formatReport(report)].join('\n')).toEqual([]);
  expect(report.received.pages).toBe(10);
});

it.concurrent('finds duplicates on both networks once the protection is off', { timeout }, async () => {
  const report = await runChaos({ ...short, workers: 0, unprotected: true, gentle: true });
  expect(report.duplicated.join()).toContain('on Bluesky');
  expect(report.duplicated.join()).toContain('on Mastodon');
  expect(formatReport(report)).toContain('FAILED');
});
