import { deserialize, serialize } from 'node:v8';
import type { Answer } from './messages.js';

const MAX_BYTES = 16_000_000;
// What an entry takes besides its answer.
const ENTRY_BYTES = 300;

export interface AnswerCache {
  get(key: string): Answer | undefined;
  keep(key: string, answer: Answer): Answer;
}

/** Drops the answers that were used longest ago. They are kept as bytes, so that no caller can change another's. */
export function createAnswerCache(): AnswerCache {
  const kept = new Map<string, Buffer>();
  let size = 0;
  return {
    get(key) {
      const bytes = kept.get(key);
      if (!bytes) return undefined;
      kept.delete(key);
      kept.set(key, bytes);
      return deserialize(bytes);
    },
    keep(key, answer) {
      const bytes = 'error' in answer ? undefined : serialize(answer);
      if (!bytes || bytes.length > MAX_BYTES / 4) return answer;
      kept.set(key, bytes);
      size += bytes.length + ENTRY_BYTES;
      for (const [oldest, { length }] of kept) {
        if (size <= MAX_BYTES) break;
        kept.delete(oldest);
        size -= length + ENTRY_BYTES;
      }
      return answer;
    },
  };
}
