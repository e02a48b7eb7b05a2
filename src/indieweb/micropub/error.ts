/** A refusal in Micropub's own terms. */
export class MicropubError extends Error {
  override readonly name = 'MicropubError';

  constructor(
    readonly code: 'unauthorized' | 'insufficient_scope',
    message: string,
    /** The scope that the request needed. */
    readonly scope?: string,
  ) {
    super(message);
  }
}

/** Any of `needed` will do, and the first is named. */
export function requireScope({ scopes }: { scopes: readonly string[] }, ...needed: [string, ...string[]]): void {
  if (needed.some((scope) => scopes.includes(scope))) return;
  const message = `This needs the ${needed[0]} scope, which the token lacks. Sign in again and grant it, or use another token.`;
  throw new MicropubError('insufficient_scope', message, needed[0]);
}
