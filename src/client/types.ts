/** Who did something. Later releases may add types. */
export interface Actor {
  type: 'token' | 'owner' | 'model' | 'synd';
  name: string;
}

export interface PostImage {
  hash: string;
  type: string;
  width: number;
  height: number;
  alt: string;
}

export interface PostCopy {
  platform: string;
  status: 'pending' | 'sent' | 'failed' | 'removed';
  url: string | null;
  /** Why it failed, or why a pending copy is being retried. */
  error: string | null;
  /** The network could not take an approved edit, so the copy shows the earlier text. */
  outdated: boolean;
}

/** One stage of the work that an approval or a deletion started. */
export interface PostStep {
  /** `due`, `site`, `page`, `notice`, or a platform's name. */
  step: string;
  label: string;
  status: 'waiting' | 'working' | 'retrying' | 'done' | 'failed';
  url: string | null;
  error: string | null;
  nextStep: string | null;
}

/** What the author decides about the copies. It is part of the revision, and so of its approval. */
export interface Choices {
  /** The networks; `all` is those connected at approval. */
  to: string[] | 'all';
  /** By network, text that goes in place of the post's own. In a change, '' removes one. */
  wording: Record<string, string>;
  /** Split a long text at sentences, in place of cutting it. */
  thread: boolean;
  contentWarning: string;
  /** A BCP 47 tag, or ''. */
  language: string;
  visibility: 'public' | 'unlisted' | 'private';
}

/** What a post points to on other sites. */
export interface References {
  /** The page that it answers, likes, reposts or bookmarks. In a change, an empty `url` removes it. */
  response: { type: 'reply' | 'like' | 'repost' | 'bookmark'; url: string } | null;
  /** Photos that the page loads from other addresses. */
  photoUrls: { url: string; alt: string }[];
}

export interface Timing {
  /** An ISO time or a phrase such as "tomorrow 9am". '' and "now" mean no waiting. */
  at?: string;
  /** The caller's IANA zone, for a time with no offset when the server has no SYND_TIMEZONE. */
  timeZone?: string;
}

export interface CopyPreview {
  platform: string;
  /** More than one for a thread. */
  parts: {
    text: string;
    count: number;
    limit: number;
    images: PostImage[];
    card: { url: string; title: string; description: string } | null;
  }[];
  /** Why it could not be sent. */
  problem: string | null;
}

/** The text fields show the latest revision, which may be newer than the approved one. Times are ISO 8601. */
export interface Post extends Choices, References {
  id: string;
  kind: 'short' | 'long' | 'image';
  status: 'draft' | 'approved' | 'published' | 'deleted';
  revision: number;
  title: string;
  abstract: string;
  body: string;
  tags: string[];
  images: PostImage[];
  /** The images that the body shows, by the path that it gives them. */
  attachments: (Omit<PostImage, 'alt'> & { path: string })[];
  /** The time that this revision proposes. */
  at: string | null;
  /** Set while an approved post is held for its time. */
  dueAt: string | null;
  /** The owner's zone, in which to show times, when the server has SYND_TIMEZONE. */
  timeZone: string | null;
  /** A page such as About: at the site's root, and in no list or feed. */
  standalone: boolean;
  /** The author's wish for the last part of the address, or ''. */
  slug: string;
  /** It was private where it came from, and approving it makes it public. */
  importedAsPrivate: boolean;
  /** The page's address while it is published. */
  url: string | null;
  copies: PostCopy[];
  approvedRevision: number | null;
  createdAt: string;
  revisedAt: string;
  revisedBy: Actor;
  publishedAt: string | null;
  steps: PostStep[];
  /** The page and each copy are done, or recorded as failed. */
  settled: boolean;
  /** The post's run in Temporal's web UI, when that UI's address is known. */
  workflowUrl: string | null;
}

/** New bytes in base64, or the hash of an image that the server holds. */
export type ImageInput = { data: string; name?: string; alt?: string } | { hash: string; alt?: string };

export interface PostChanges extends Partial<Choices>, Partial<References>, Timing {
  body?: string;
  /** A Markdown file in base64, in place of `body`. Fields sent beside it beat its front matter. */
  file?: { data: string; name?: string };
  title?: string;
  abstract?: string;
  tags?: string[];
  slug?: string;
  standalone?: boolean;
  images?: ImageInput[];
  /** Added to those that the post has. Any that the body does not show is dropped. */
  attachments?: (({ data: string } | { hash: string }) & { path: string })[];
}

export interface NewPost extends PostChanges {
  /** Default: `image` with images, else `short`. */
  kind?: Post['kind'];
}

export interface PostRevision extends PostChanges {
  /** The revision that these changes were made on. When the post has moved on, the answer is 409. */
  revision?: number;
}

export interface PostQuery {
  /** Default: all but `deleted`. */
  status?: Post['status'];
  /** Words to search for. */
  q?: string;
  /** Default 100, at most 1000. */
  limit?: number;
  offset?: number;
}

export interface HistoryEntry {
  sequence: number;
  type: string;
  at: string;
  by: Actor;
  summary: string;
}

export interface Health {
  ok: boolean;
  checks: { postgres: boolean; temporal: boolean; worker: boolean };
}

export interface SiteRebuild {
  commit: string;
  /** Files that changed, and posts on the site. */
  changed: number;
  posts: number;
}

export interface Token {
  name: string;
  /** Each scope includes those before it. */
  scope: 'read' | 'draft' | 'approve' | 'admin';
  createdAt: string;
}

export interface NewToken extends Pick<Token, 'name' | 'scope'> {
  /** The secret, which is given this once. */
  token: string;
}

export interface Passkey {
  id: string;
  /** The browser that enrolled it, such as "Safari on iPhone". */
  device: string;
  /** The only host name at which it works. */
  host: string;
  createdAt: string;
  lastUsedAt: string;
}

/** A browser that is signed in. */
export interface Session {
  id: string;
  passkeyId: string;
  device: string;
  createdAt: string;
  expiresAt: string;
}

/** An app that the owner allowed through IndieAuth. */
export interface AllowedApp {
  id: string;
  clientId: string;
  scopes: string[];
  mayApprove: boolean;
  createdAt: string;
  lastUsedAt: string;
}

export interface Account {
  /** The owner's name, from the first enrolment on. */
  owner: string | null;
  passkeys: Passkey[];
  sessions: Session[];
  apps: AllowedApp[];
}

export interface Enrollment {
  /** Null when tokens may not approve: the link is then on the server's terminal. */
  url: string | null;
  expiresAt: string;
  /** Why passkeys may not work at that address. */
  warnings: string[];
}

export interface Revoked {
  kind: 'passkey' | 'session' | 'app';
  id: string;
}

export interface ErrorBody {
  /** Names the cause and the next step. */
  error: string;
  code: string;
}

export interface NetworkLogin {
  name: string;
  label: string;
  /** Where the login in use comes from, or null when there is none. Settings beat a stored login. */
  source: 'settings' | 'stored' | null;
  /** Null until the network has been asked. */
  handle: string | null;
  /** The network turned the login down when it was last used. */
  refused: boolean;
}

/** The outcome of one of `synd doctor`'s checks. */
export interface Finding {
  name: string;
  status: 'ok' | 'warning' | 'fault';
  detail: string;
  nextStep: string | null;
}

/** The assistant's progress, which ends with one `done` or `error`. Later releases may add types. */
export type AssistantEvent =
  | { type: 'text'; text: string }
  | { type: 'tool'; name: string }
  | { type: 'saved'; id: string; revision: number }
  | { type: 'done'; post: Post; reply: string }
  | ({ type: 'error'; post: Post | null; reply: string } & ErrorBody);
