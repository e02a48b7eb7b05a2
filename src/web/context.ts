import type { FastifyBaseLogger } from 'fastify';
import type { Tokens } from '../auth/tokens.js';
import type { Health, SiteRebuild } from '../client/types.js';
import type { Networks } from '../platforms/networks.js';
import type { PostStore } from '../posts/store.js';
import type { ViewOptions } from '../posts/view.js';

export interface WebContext {
  readonly posts: PostStore;
  readonly networks: Networks;
  readonly tokens: Tokens;
  readonly view: ViewOptions;
  readonly provisionSecret: string;
  readonly logger: FastifyBaseLogger;
  health(): Promise<Health>;
  rebuildSite(): Promise<SiteRebuild>;
}
