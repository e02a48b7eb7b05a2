const STATUS: Record<string, number> = { invalid_token: 401, insufficient_scope: 403 };

/** A refusal in the words of OAuth. Apps show the message to the owner. */
export class OAuthError extends Error {
  readonly statusCode: number;

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
    this.statusCode = STATUS[code] ?? 400;
  }
}
