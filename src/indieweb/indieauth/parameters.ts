import { OAuthError } from './errors.js';

const MAX_LENGTH = 4096;

/** An empty parameter counts as absent. */
export function optional(fields: unknown, name: string): string | undefined {
  const value = (fields as Record<string, unknown> | null | undefined)?.[name];
  if (value === undefined || value === '') return undefined;
  if (typeof value === 'string' && value.length <= MAX_LENGTH && !/\p{Cc}/u.test(value)) return value;
  throw new OAuthError('invalid_request', `Send ${name} once, as one line of up to ${MAX_LENGTH} characters.`);
}

export function required(fields: unknown, name: string): string {
  const value = optional(fields, name);
  if (value !== undefined) return value;
  throw new OAuthError('invalid_request', `The request has no ${name}.`);
}
