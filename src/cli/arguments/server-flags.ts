import type { Interfaces } from '@oclif/core';
import { Flags } from '../oclif.js';

export const serverFlags = {
  'site-dir': Flags.string({ description: 'git checkout of the site (SYND_SITE_DIR)', helpValue: 'DIR' }),
  'base-url': Flags.string({ description: 'public address of the site (SYND_BASE_URL)', helpValue: 'URL' }),
  'review-url': Flags.string({ description: 'the server as your browser sees it (SYND_REVIEW_URL)', helpValue: 'URL' }),
  'database-url': Flags.string({ description: 'your own Postgres, 15 or newer (DATABASE_URL)', helpValue: 'URL' }),
};

export function runtimeFlags(
  flags: Interfaces.InferredFlags<typeof serverFlags>,
): Partial<Record<'siteDir' | 'baseUrl' | 'reviewUrl' | 'databaseUrl', string>> {
  return {
    siteDir: flags['site-dir'],
    baseUrl: flags['base-url'],
    reviewUrl: flags['review-url'],
    databaseUrl: flags['database-url'],
  };
}
