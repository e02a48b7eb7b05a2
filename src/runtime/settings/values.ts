import { readFileSync } from 'node:fs';
import { SettingError } from '../../base/errors.js';

export interface ListenAddress {
  readonly host: string;
  /** Undefined means the usual port, or a free one when that is taken. */
  readonly port: number | undefined;
}

/** Reads settings by name. A wrong value throws an error that names the setting, and quotes it only when it is no secret. */
export class SettingValues {
  readonly asked = new Set<string>();

  constructor(
    readonly all: Readonly<Record<string, string | undefined>>,
    /** The flag that a value came from, by setting. */
    private readonly flagOf: Readonly<Record<string, string>> = {},
  ) {}

  text(name: string): string | undefined {
    this.asked.add(name);
    return this.all[name]?.trim() || undefined;
  }

  wrong(name: string, expected: string, { secret = false } = {}): SettingError {
    const value = secret ? '' : `, not ${JSON.stringify(this.text(name))}`;
    return new SettingError(`${this.flagOf[name] ?? name} must be ${expected}${value}.`);
  }

  oneOf<const T extends string>(name: string, choices: readonly T[]): T | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined || choices.includes(value as T)) return value as T | undefined;
    throw this.wrong(name, `one of ${choices.join(', ')}`);
  }

  switch(name: string): boolean | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined) return undefined;
    if (!/^(on|true|yes|1|off|false|no|0)$/.test(value)) throw this.wrong(name, 'on or off');
    return /^(on|true|yes|1)$/.test(value);
  }

  port(name: string): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (!isPort(value)) throw this.wrong(name, 'a port number up to 65535');
    return Number(value);
  }

  /** Without a closing slash. */
  url(name: string, example: string): string | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    const url = URL.canParse(value) ? new URL(value) : undefined;
    if (url?.username || url?.password) throw this.wrong(name, 'an address with no login in it', { secret: true });
    if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash)
      throw this.wrong(name, `an address such as ${example}`);
    return url.href.replace(/[/?#]+$/, '');
  }

  file(name: string): Buffer | undefined {
    const path = this.text(name);
    try {
      return path === undefined ? undefined : readFileSync(path);
    } catch {
      throw this.wrong(name, 'a file that synd can read');
    }
  }
}

const isPort = (text: string): boolean => /^\d{1,5}$/.test(text) && Number(text) <= 65535;

/** `host:port`, `[::1]:port`, or `:port` for every interface. */
export function parseAddress(text: string): ListenAddress | undefined {
  const [, host, port = ''] = /^(\[[\da-f:]+\]|[\w.-]*):(\d+)$/i.exec(text) ?? [];
  if (host === undefined || !isPort(port)) return undefined;
  return { host: host.replace(/^\[|\]$/g, '') || '0.0.0.0', port: Number(port) };
}
