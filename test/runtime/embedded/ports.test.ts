import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { claimPort } from '../../../src/runtime/embedded/free-ports.js';
import { callInOwnProcess } from './support.js';

async function portGivenFor(usual?: number) {
  const { port, release } = await claimPort(usual);
  release();
  return port;
}

it('moves away from a port that something listens on', async () => {
  const { port, release } = await claimPort();
  const server = createServer().listen(port, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  release();
  expect(await portGivenFor(port)).not.toBe(port);
});

it('moves away from a port that another process has claimed, until that process dies', async () => {
  const other = await callInOwnProcess('free-ports', 'claimPort', 0);
  const { port } = other.result;
  expect(await portGivenFor(port)).not.toBe(port);
  await other.kill();
  expect(await portGivenFor(port)).toBe(port);
});
