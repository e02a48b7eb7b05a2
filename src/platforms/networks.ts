import { StepError } from '../base/errors.js';
import type { Post } from '../posts/model/post.js';
import type { SiteAdditions } from '../posts/model/site-post.js';
import { fingerprintOf, loginEntry, refusedEntry, type StoredLogin } from './login/stored-login.js';
import { type Network, openNetwork } from './network.js';
import type { Platform } from './platform.js';
import { labelOf, PLATFORMS } from './registry.js';
import type { PlatformServices } from './services.js';

export type { Network };

export interface Networks {
  connected(): Promise<Network[]>;
  /** Throws a `StepError` when there is no login for it. */
  get(name: string): Promise<Network>;
}

/** `fromSettings` beats the vault, which is read on each call, so that every process sees a new login at once. */
export function createNetworks(
  fromSettings: Readonly<Record<string, unknown>>,
  baseUrl: string,
  services: PlatformServices,
): Networks {
  const { vault } = services;
  const opened = new Map<string, { login: string; refusedAt: unknown; network: Network }>();

  async function loginOf(platform: Platform): Promise<unknown> {
    if (fromSettings[platform.name] !== undefined) return fromSettings[platform.name];
    const stored = await vault.get<StoredLogin>(loginEntry(platform.name));
    return stored && platform.loginFromSettings(stored.values);
  }

  async function find(platform: Platform): Promise<Network | undefined> {
    const login = await loginOf(platform);
    if (login === undefined) return undefined;
    const state = { login: fingerprintOf(login), refusedAt: await vault.get(refusedEntry(platform.name)) };
    const known = opened.get(platform.name);
    if (known?.login === state.login && known.refusedAt === state.refusedAt) return known.network;
    const network =
      known?.login === state.login
        ? { ...known.network }
        : openNetwork({ platform, login, isFromSettings: login === fromSettings[platform.name] }, baseUrl, services);
    opened.set(platform.name, { ...state, network });
    return network;
  }

  return {
    connected: async () => (await Promise.all(PLATFORMS.map(find))).flatMap((network) => network ?? []),
    async get(name) {
      const platform = PLATFORMS.find((each) => each.name === name);
      const network = platform && (await find(platform));
      if (network) return network;
      throw new StepError(`${labelOf(name)} is not connected.`, {
        badLogin: true,
        nextStep: `Run \`synd connect ${name}\`.`,
      });
    },
  };
}

export async function findNetwork(networks: Networks, name: string): Promise<Network | undefined> {
  return (await networks.connected()).find(({ platform }) => platform.name === name);
}

export async function siteAdditionsOf(networks: Networks): Promise<(post: Post) => SiteAdditions> {
  const sources = await Promise.all((await networks.connected()).map((network) => network.siteAdditions()));
  return (post) => {
    const all = sources.flatMap((source) => source(post) ?? []);
    return { links: all.flatMap(({ links }) => links), files: all.flatMap(({ files }) => files) };
  };
}
