export interface Options {
  /** How many polls answer `IN_PROGRESS`, by the container's media type. */
  polls?: Partial<Record<'TEXT' | 'IMAGE' | 'CAROUSEL', number>>;
  tokenAgeMs?: number;
  /** How far the server's clock is ahead of this machine's. */
  clockSkewMs?: number;
  dailyPosts?: number;
  scopes?: string[];
  /** For how long after it is made a container is "not found" by each call, although it may report `FINISHED`. */
  unseenMs?: Partial<Record<'read' | 'publish' | 'carousel', number>>;
  /** False when the account has not accepted the app's invitation. */
  isTester?: boolean;
  /** A failed fetch of an image refuses the request, in place of a container with the status `ERROR`. */
  fetchesAtOnce?: boolean;
}

export interface StoredImage {
  url: string;
  alt: string;
  width: number;
  height: number;
}

export interface Draft {
  text: string;
  topicTag: string | null;
  replyTo: string | null;
  images: StoredImage[];
  /** What a reader must tap to see. */
  covered?: { media: boolean; text: string[] };
}

export interface StoredContainer extends Draft {
  id: string;
  isCarouselItem: boolean;
  pollsLeft: number;
  status: 'IN_PROGRESS' | 'FINISHED' | 'PUBLISHED' | 'ERROR';
  error?: string;
  isLost?: boolean;
  createdAt: number;
}

export interface StoredPost extends Draft {
  id: string;
  url: string;
  createdAt: number;
}

export const DAY_MS = 86_400_000;

export class Refused extends Error {
  constructor(
    message: string,
    readonly code = 100,
    readonly subcode?: number,
    readonly status = 400,
  ) {
    super(message);
  }
}

export const missing = (id: string) =>
  new Refused(`Object with ID '${id}' does not exist, or cannot be loaded due to missing permissions`, 100, 33);

export const mediaNotFound = () => new Refused('The requested resource does not exist', 24, 4279009);
export const noPermission = () =>
  new Refused('Application does not have permission for this action', 10, undefined, 500);

export type State = ReturnType<typeof createState>;

export function createState(options: Options) {
  let sequence = 17_900_000_000_000_000n;
  const state = {
    options,
    clockSkewMs: options.clockSkewMs ?? 0,
    scopes: options.scopes ?? ['basic', 'content_publish', 'delete', 'manage_replies', 'read_replies'],
    /** When each was issued. */
    tokens: new Map<string, number>(),
    containers: new Map<string, StoredContainer>(),
    posts: [] as StoredPost[],
    /** What the next calls to publish answer, and whether each publishes all the same. */
    publishFaults: [] as { error: Refused; publishes: boolean }[],
    now: (): number => Date.now() + state.clockSkewMs,
    nextId: () => String(++sequence),
    issueToken(ageMs = 0): string {
      const token = `THQ-test-token-${state.nextId()}`;
      state.tokens.set(token, state.now() - ageMs);
      return token;
    },
    store(draft: Draft): StoredPost {
      const id = state.nextId();
      const { text, topicTag, replyTo, images, covered } = draft;
      const url = `https://threads.example/@owner/post/${id}`;
      state.posts.push({ text, topicTag, replyTo, images, covered, id, url, createdAt: state.now() });
      return state.posts.at(-1);
    },
  };
  return state;
}

export function requireScope(state: State, scope: string) {
  if (!state.scopes.includes(scope)) throw noPermission();
}
