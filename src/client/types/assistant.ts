import type { Post } from './post.js';
import type { ErrorBody } from './server.js';

/** The assistant's progress, which ends with one `done` or `error`. Later releases may add types. */
export type AssistantEvent =
  | { type: 'text'; text: string }
  | { type: 'tool'; name: string }
  | { type: 'saved'; id: string; revision: number }
  | { type: 'done'; post: Post; reply: string }
  | ({ type: 'error'; post: Post | null; reply: string } & ErrorBody);
