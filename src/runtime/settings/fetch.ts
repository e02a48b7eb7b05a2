import { type AllowedHost, parseAllowedHost } from '../../fetch/allowed-hosts.js';
import type { SettingValues } from './values.js';

export function allowedHosts(values: SettingValues): AllowedHost[] {
  return (values.text('SYND_FETCH_ALLOW')?.match(/[^\s,]+/g) ?? []).map((text) => {
    const host = parseAllowedHost(text);
    if (host) return host;
    throw values.wrong('SYND_FETCH_ALLOW', 'hosts with commas between them, such as wiki.lan,localhost:1313');
  });
}
