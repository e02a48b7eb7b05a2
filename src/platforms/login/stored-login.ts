import { createHash } from 'node:crypto';
import type { Account, Platform } from '../platform.js';
import type { PlatformServices } from '../services.js';
import type { LoginValues } from './connector.js';

// What the vault holds about each network's login. The names and shapes are a stored format.

/** A `StoredLogin`. */
export const loginEntry = (name: string): string => `login/${name}`;
/** A `Description`. */
export const descriptionEntry = (name: string): string => `description/${name}`;
/** When the login was turned down, until it next passes a check. */
export const refusedEntry = (name: string): string => `refused/${name}`;
/** When a message last went out. */
export const workedEntry = (name: string): string => `worked/${name}`;

export interface StoredLogin {
  readonly values: LoginValues;
  /** The platform's own entries for this login, such as a session, which go when it does. */
  readonly entries: readonly string[];
}

export interface Description {
  readonly server: string;
  /** The fingerprint of the login that asked. */
  readonly login: string;
  readonly accountId: string;
  readonly handle: string;
  readonly rules: unknown;
  readonly at: number;
}

export function fingerprintOf(login: unknown): string {
  return createHash('sha256').update(JSON.stringify(login)).digest('hex');
}

export async function describeLogin(
  { platform, login, account }: { platform: Platform; login: unknown; account: Account },
  services: PlatformServices,
  signal: AbortSignal,
): Promise<Description> {
  const { handle, rules } = await account.describe(signal);
  const accountId = (await platform.connect?.accountId?.(login, services, signal)) ?? handle;
  return { server: platform.serverUrl(login), login: fingerprintOf(login), accountId, handle, rules, at: Date.now() };
}
