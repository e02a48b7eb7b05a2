import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError } from '../client/request.js';
import type { Post } from '../client/types.js';
import { connect } from './connect.js';
import { CliError, codeOf, messageOf } from './errors.js';
import { describeStep, links, table } from './format.js';
import { note } from './output.js';

const OUTAGE_LIMIT_MS = 10 * 60_000;
const STALL_HINT_MS = 30_000;

/** Shows each step until the post is settled, logs its addresses, and throws if it did not all go out. */
export async function waitForPost(start: Post, log: (text: string) => void, platform?: string): Promise<Post> {
  const post = await follow(start);
  if (post.status === 'deleted') throw new CliError('wrong_status', `${post.id} was deleted meanwhile.`, post);
  if (links(post).length > 0) log(table(links(post)));

  // Neither a lost notice nor the old failure of a network that was not asked for is this command's failure.
  const others = post.copies.map((copy) => copy.platform).filter((name) => platform && name !== platform);
  const failed = post.steps.filter(({ step, status }) => status === 'failed' && ![...others, 'notice'].includes(step));
  if (failed.length === 0) return post;
  const reasons = failed.flatMap((step) => [
    `${step.label} failed: ${step.error ?? 'no reason was recorded.'}`,
    step.nextStep ?? `Try again with \`synd synd ${post.id}\`.`,
  ]);
  throw new CliError('step_failed', reasons.join('\n'), post);
}

async function follow(start: Post): Promise<Post> {
  const shown = new Map<string, string>();
  let changedAt = Date.now();
  for (let post = start; ; post = await readThroughOutage(post)) {
    for (const step of post.steps) {
      const text = describeStep(step);
      if (step.status === 'waiting' && !step.error) continue;
      if (shown.get(step.step) === text) continue;
      shown.set(step.step, text);
      changedAt = Date.now();
      note(text);
    }
    if (post.settled || post.status === 'deleted') return post;
    const quietMs = Date.now() - changedAt;
    if (quietMs > STALL_HINT_MS && !shown.has('')) {
      shown.set('', 'hinted');
      note("Still waiting. Ctrl-C ends only the wait, not the work. If nothing moves, look at the server's output.");
    }
    await sleep(quietMs < 10_000 ? 200 : 1000);
  }
}

async function readThroughOutage(post: Post): Promise<Post> {
  const giveUpAt = Date.now() + OUTAGE_LIMIT_MS;
  for (let attempt = 0; ; attempt++) {
    try {
      // Connects anew, since a restarted server may have another port.
      return await connect().getPost(post.id);
    } catch (error) {
      if (codeOf(error) !== 'unreachable' && !(error instanceof ApiError && error.status >= 500)) throw error;
      if (Date.now() > giveUpAt) {
        const outlook = `The work goes on once the server is back: see \`synd show ${post.id}\`.`;
        throw new CliError(codeOf(error), `${messageOf(error)}\n${outlook}`, post);
      }
      if (attempt === 0) note('The server is not answering. Nothing is lost; waiting for `synd serve` to come back.');
      await sleep(500);
    }
  }
}
