import { ok, refuse, type State } from './state.js';

export const IMAGE_TYPES = ['image/jpeg', 'image/png', 'image/gif', 'image/webp'];
export const MATRIX_LIMIT = 33_177_600;

export function showInstance(state: State, version: string) {
  if (state.dialect === 'akkoma') {
    if (version === 'v2') return refuse(404, 'Not implemented');
    return ok({
      version: '2.7.2 (compatible; Akkoma 3.15.2)',
      max_toot_chars: state.maxCharacters,
      description_limit: state.altLimit,
      upload_limit: state.imageSizeLimit,
    });
  }
  const software = state.isMastodon ? 'mastodon/mastodon' : 'superseriousbusiness/gotosocial';
  return ok({
    version: { mastodon: '4.5.2', 'mastodon-4.6': '4.6.3', gotosocial: '0.20.0+git-1a2b3c4' }[state.dialect],
    source_url: version === 'v2' ? `https://code.example/${software}` : undefined,
    configuration: {
      statuses: {
        max_characters: state.maxCharacters,
        max_media_attachments: state.maxMedia,
        characters_reserved_per_url: state.isMastodon ? 23 : 25,
      },
      media_attachments: {
        supported_mime_types: IMAGE_TYPES,
        image_size_limit: state.imageSizeLimit,
        image_matrix_limit: MATRIX_LIMIT,
        description_limit: state.altLimit,
      },
    },
  });
}

export function accountJson(state: State) {
  return { id: state.accountId, username: 'owner', acct: 'owner', url: `${state.url}/@owner` };
}
