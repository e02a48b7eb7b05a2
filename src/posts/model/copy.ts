import type { PostImage } from './content.js';

/** One message on a network, as it will be sent. Plain JSON, since the log keeps it. A platform may add fields. */
export interface CopyPart {
  readonly text: string;
  /** The length as the network counts it, and the most that it allows. */
  readonly count: number;
  readonly limit: number;
  readonly images: readonly PostImage[];
  /** A link card that goes with it. */
  readonly card?: { readonly url: string; readonly title: string; readonly description: string };
  /** Why it cannot be sent, other than a count over the limit, and the next step. */
  readonly problem?: string;
}

/** One message that a network holds. A platform may add plain JSON fields. */
export interface RemotePart {
  readonly id: string;
  readonly url: string;
}
