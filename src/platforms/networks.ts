import { isLoopback, postUrl } from '../posts/address.js';
import type { Content } from '../posts/content.js';
import type { CopyPart } from '../posts/copy.js';
import { StepError } from '../posts/errors.js';
import type { SiteAdditions } from '../posts/ports.js';
import type { Post } from '../posts/post.js';
import type { Account, Platform, PlatformServices } from './platform.js';
import { labelOf, PLATFORMS } from './registry.js';

/** A platform with the owner's login. */
export interface Network {
  readonly platform: Platform;
  readonly account: Account;
  /** False while the site is on loopback and the network is not. */
  readonly mayLink: boolean;
  /** Asks the server who we are and what its limits are, unless it was asked lately. */
  refresh(signal: AbortSignal): Promise<void>;
  /** The account's name as the server last gave it, or null before it has. Asks no server. */
  handle(): Promise<string | null>;
  /** The copy, by the limits that the server last gave. Both the preview and the sender call this. */
  compose(post: { content: Content; slug: string }): Promise<CopyPart[]>;
  /** Resolves to a function, so that one read of the limits serves every post of a build. */
  siteAdditions(): Promise<(post: Post) => SiteAdditions | undefined>;
}

export interface Networks {
  connected(): Promise<Network[]>;
  /** Throws a `StepError` when there is no login for it. */
  get(name: string): Promise<Network>;
}

interface Description {
  readonly server: string;
  readonly handle: string;
  readonly rules: unknown;
  readonly at: number;
}

const DESCRIPTION_LIFE_MS = 3_600_000;

export function createNetworks(
  logins: Readonly<Record<string, unknown>>,
  baseUrl: string,
  services: PlatformServices,
): Networks {
  const networks = PLATFORMS.filter(({ name }) => logins[name] !== undefined).map((platform) =>
    openNetwork(platform, logins[platform.name], baseUrl, services),
  );
  return {
    connected: async () => networks,
    async get(name) {
      const network = networks.find(({ platform }) => platform.name === name);
      if (network) return network;
      const settings = PLATFORMS.find((platform) => platform.name === name)?.settings.join(', ');
      throw new StepError(`${labelOf(name)} is not connected.`, {
        badLogin: true,
        nextStep: `Set ${settings} and restart synd.`,
      });
    },
  };
}

function openNetwork(platform: Platform, login: unknown, baseUrl: string, services: PlatformServices): Network {
  const { vault } = services;
  const account = platform.open(login, services);
  const server = platform.serverUrl(login);
  const entry = `description/${platform.name}`;
  const mayLink = !isLoopback(baseUrl) || isLoopback(server);

  async function lastDescription(): Promise<Description | undefined> {
    const description = await vault.get<Description>(entry);
    return description?.server === server ? description : undefined;
  }

  return {
    platform,
    account,
    mayLink,
    async refresh(signal) {
      if (Date.now() - ((await lastDescription())?.at ?? 0) < DESCRIPTION_LIFE_MS) return;
      await vault.set(entry, { ...(await account.describe(signal)), server, at: Date.now() } satisfies Description);
    },
    handle: async () => (await lastDescription())?.handle ?? null,
    async siteAdditions() {
      const rules = (await lastDescription())?.rules ?? platform.defaultRules;
      return ({ approved, copies, slug }) => {
        const key = copies[platform.name]?.key;
        if (!approved || !key || !mayLink) return undefined;
        return platform.siteAdditions?.({ content: approved.content, link: postUrl(baseUrl, slug), key }, rules);
      };
    },
    async compose({ content, slug }) {
      const rules = (await lastDescription())?.rules ?? platform.defaultRules;
      return platform.compose(content, mayLink ? postUrl(baseUrl, slug) : null, rules);
    },
  };
}

export async function siteAdditionsOf(networks: Networks): Promise<(post: Post) => SiteAdditions> {
  const sources = await Promise.all((await networks.connected()).map((network) => network.siteAdditions()));
  return (post) => {
    const all = sources.flatMap((source) => source(post) ?? []);
    return { links: all.flatMap(({ links }) => links), files: all.flatMap(({ files }) => files) };
  };
}
