import type { Vault } from '../../base/vault.js';
import type { Delivery } from '../platform.js';

/** What the log keeps about a request to post, from before it is made. */
export interface MastodonAttempt {
  readonly instance: string;
  readonly accountId: string;
  readonly idempotencyKey: string;
  readonly mediaIds: readonly string[];
  /** The account's newest status before the first request. */
  readonly afterId: string | null;
  /** Epoch milliseconds, by our clock. */
  readonly startedAt: number;
  /** Tells this request from others with the same key. */
  readonly requestId: string;
}

export interface StatusClaim {
  readonly partKey: string;
  /** When the claimant's own request started. */
  readonly startedAt: number;
}

export function partKeyOf(delivery: Pick<Delivery, 'key' | 'earlier'>): string {
  return `${delivery.key}-${delivery.earlier.length}`;
}

/**
 * What the log cannot tell. A claim covers the gap between getting a status and recording it, in which a post with
 * the same text could adopt it. A decline says that the server turned a request away, so no wait is needed.
 */
export class AttemptNotes {
  constructor(
    private readonly vault: Vault,
    private readonly instance: string,
  ) {}

  claimOf(statusId: string): Promise<StatusClaim | undefined> {
    return this.vault.get<StatusClaim>(this.claimName(statusId));
  }

  claim(statusId: string, claim: StatusClaim): Promise<void> {
    return this.vault.set(this.claimName(statusId), claim);
  }

  /** The hash of each upload, by its id. Absent until the status is first edited. */
  hashesOf(statusId: string): Promise<Record<string, string> | undefined> {
    return this.vault.get(this.hashesName(statusId));
  }

  noteHashes(statusId: string, hashes: Record<string, string>): Promise<void> {
    return this.vault.set(this.hashesName(statusId), hashes);
  }

  /** The uploads that nothing else records yet. `target` is the key of a new part, or the id of a status to edit. */
  async uploadsFor(target: string): Promise<Record<string, string>> {
    return (await this.vault.get<Record<string, string>>(this.uploadsName(target))) ?? {};
  }

  async noteUpload(target: string, slot: string, id: string | undefined): Promise<void> {
    await this.vault.set(this.uploadsName(target), { ...(await this.uploadsFor(target)), [slot]: id });
  }

  dropUploads(target: string): Promise<void> {
    return this.vault.delete(this.uploadsName(target));
  }

  async forget(statusId: string): Promise<void> {
    await this.dropUploads(statusId);
    await this.vault.delete(this.claimName(statusId));
    await this.vault.delete(this.hashesName(statusId));
  }

  async wasDeclined(partKey: string, attempt: MastodonAttempt): Promise<boolean> {
    return (await this.vault.get<string>(`mastodon-declined:${partKey}`)) === attempt.requestId;
  }

  noteDeclined(partKey: string, attempt: MastodonAttempt): Promise<void> {
    return this.vault.set(`mastodon-declined:${partKey}`, attempt.requestId);
  }

  dropDecline(partKey: string): Promise<void> {
    return this.vault.delete(`mastodon-declined:${partKey}`);
  }

  private uploadsName(target: string): string {
    return `mastodon-uploads:${this.instance}:${target}`;
  }

  private hashesName(statusId: string): string {
    return `mastodon-media:${this.instance}:${statusId}`;
  }

  private claimName(statusId: string): string {
    return `mastodon-claim:${this.instance}:${statusId}`;
  }
}
