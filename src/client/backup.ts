// What the backup routes take and give. The package does not export it.

export interface HeldAction {
  postId: string;
  excerpt: string;
  /** `wait` is a scheduled post whose time has not come. */
  action: 'publish' | 'send' | 'edit' | 'remove' | 'mention' | 'wait';
  /** `site`, the page that a Webmention is owed to, or a network's name. */
  place: string;
  dueAt: string | null;
  /** If the copy went out after the backup was made, sending it can make a second one. */
  mayDouble: boolean;
}

/** What ending the hold would do. */
export interface RestorePlan {
  backupAt: string;
  backupBaseUrl: string | null;
  posts: number;
  pages: number;
  drafts: number;
  baseUrl: string;
  /** Null while the site is pushed only to the data folder. */
  remote: string | null;
  actions: HeldAction[];
  /** The networks that were connected, and are not here. */
  reconnect: string[];
  /** Why the hold cannot end yet. */
  obstacle: string | null;
  digest: string;
}

export interface Confirmation {
  digest: string;
  skip?: string[];
}

export interface Confirmed {
  skipped: HeldAction[];
  /** The hold has ended even so. */
  siteError: string | null;
}
