import { tokenBudget } from './context-strategies.js';
import { canonical } from './json.js';
import type { Message, RunConfig } from './types.js';

type Trimmer = (history: readonly Message[]) => { kept: Message[]; dropped: Message[] };

/** Applies the run's strategy to a copy of the history, and reports each dropped message once. */
export function createTrimmer({ context, request }: Pick<RunConfig, 'context' | 'request'>): Trimmer {
  const strategy = context ?? (request.maxTokens ? tokenBudget(request.maxTokens) : undefined);
  const reported = new Set<number>();
  return (history) => {
    const copy = structuredClone([...history]);
    if (!strategy) return { kept: copy, dropped: [] };
    const kept = typeof strategy === 'function' ? strategy([...copy]) : strategy.trim([...copy]);
    if (!Array.isArray(kept)) throw new TypeError('A context strategy must return an array of messages.');

    // A strategy may return copies, which are matched by value, newest first.
    const same = new Set<Message>(kept);
    const copies = kept.filter((message) => !copy.includes(message)).map(canonical);
    const dropped: Message[] = [];
    for (const [index, message] of [...copy.entries()].reverse()) {
      if (same.has(message)) continue;
      const match = copies.length > 0 ? copies.indexOf(canonical(message)) : -1;
      if (match >= 0) copies.splice(match, 1);
      else if (!reported.has(index)) {
        reported.add(index);
        dropped.unshift(message);
      }
    }
    return { kept, dropped };
  };
}
