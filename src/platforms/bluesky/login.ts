import { SettingError } from '../../base/errors.js';

export interface BlueskyLogin {
  readonly handle: string;
  readonly password: string;
  readonly service: string;
}

export const SETTINGS = ['SYND_BLUESKY_HANDLE', 'SYND_BLUESKY_PASSWORD', 'SYND_BLUESKY_SERVICE'] as const;

export function loginFromSettings(values: Readonly<Record<string, string | undefined>>): BlueskyLogin | undefined {
  const [written, password, service] = SETTINGS.map((name) => values[name]?.trim());
  if (!written && !password && !service) return undefined;
  const handle = written?.replace(/^@/, '');
  if (!handle || !/^(\S+\.\S+|did:\S+)$/.test(handle)) {
    throw new SettingError('SYND_BLUESKY_HANDLE must be your whole Bluesky handle, such as name.bsky.social.');
  }
  if (!password) {
    throw new SettingError(
      'SYND_BLUESKY_PASSWORD is not set. Make an app password at https://bsky.app/settings/app-passwords.',
    );
  }
  return { handle, password, service: originOf(service || 'https://bsky.social') };
}

function originOf(service: string): string {
  const address = service.includes('://') ? service : `https://${service}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== `${url.origin}/`) {
    throw new SettingError(
      "SYND_BLUESKY_SERVICE must be a server's address with no path, such as https://bsky.social.",
    );
  }
  return url.origin;
}
