import { expect, it } from 'vitest';
import { inReaderProcess, TooCostly } from '../../src/base/reader-process/index.js';

// A path from `dist` reaches the program beside this file.
const FILE = '../test/base/reader-calls.js';
const calls = await import('./reader-calls.js');
const LONG = 'a'.repeat(10_000);
const whereRead = inReaderProcess(FILE, calls.processId);

it('reads a short text here, and a long one or a wide table in another process', async () => {
  expect(await whereRead('short')).toBe(process.pid);
  expect(await whereRead({ body: LONG })).not.toBe(process.pid);
  expect(await whereRead(`${'|a'.repeat(200)}${'\na'.repeat(200)}`)).not.toBe(process.pid);
});

it.each([
  ['time', calls.neverEnd, 0.2, 'takes over 0.2 seconds'],
  ['memory', calls.fillMemory, 60, 'MB of memory'],
  ['stack', calls.recurse, 60, 'too deeply nested'],
])('refuses a text that runs out of %s, and goes on to the next', async (_what, work, seconds, cause) => {
  const refused = inReaderProcess(FILE, work, { seconds })(LONG).catch((error) => error);
  const next = whereRead(LONG);
  expect(await refused).toBeInstanceOf(TooCostly);
  expect((await refused).message).toContain(cause);
  expect(await next).toBeGreaterThan(0);
});
