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
