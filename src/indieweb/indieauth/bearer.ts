import type { Auth } from '../../auth/index.js';
import { allows, rightsOf } from '../../auth/tokens.js';
import type { Actor } from '../../client/types.js';
import type { Rights } from '../../posts/rules/commands.js';
import { micropubScopesOf } from './scopes.js';

export interface Bearer extends Rights {
  readonly actor: Actor;
  /** Of `create`, `update`, `media`, `delete` and `undelete`. Every bearer may read. */
  readonly scopes: string[];
  readonly mayApprove: boolean;
}

export type IdentifyBearer = (secret: string) => Promise<Bearer | undefined>;

/** Who holds a token at the Micropub endpoint, be it synd's own or an app's. */
export function bearerIdentifier({ tokens, appGrants }: Auth, tokensApprove: boolean): IdentifyBearer {
  return async (secret) => {
    const own = await tokens.identify(secret);
    if (own) {
      const approves = allows(own.scope, 'approve');
      const scopes = [
        ...(allows(own.scope, 'draft') ? ['create', 'update', 'media'] : []),
        ...(approves ? ['delete', 'undelete'] : []),
      ];
      return { actor: own.actor, scopes, mayApprove: approves && tokensApprove, ...rightsOf(own) };
    }
    const app = await appGrants.identify(secret);
    const scopes = micropubScopesOf(app?.scopes ?? []);
    // A token for the profile alone must not read drafts.
    if (!app || scopes.length === 0) return undefined;
    const draftsOnly = app.scopes.includes('draft') && !app.scopes.some((scope) => /^(create|post)$/.test(scope));
    // The whole client id, since an app chooses its own name and could take the owner's.
    const actor = { type: 'token', name: app.clientId } as const;
    return { actor, scopes, mayApprove: app.mayApprove && tokensApprove && !draftsOnly, draftsOnly };
  };
}
