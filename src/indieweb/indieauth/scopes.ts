// Apps upload images with `create` alone, and `post` is the older name for it.
const CREATE = { lets: 'Write new posts, with images', micropub: ['create', 'media'] };

const SCOPES = new Map<string, { lets: string; micropub: string[] }>([
  ['profile', { lets: 'See your name', micropub: [] }],
  ['create', CREATE],
  ['post', CREATE],
  ['draft', { ...CREATE, lets: 'Write drafts, with images' }],
  ['update', { lets: 'Edit your posts', micropub: ['update'] }],
  [
    'delete',
    {
      lets: 'Delete and restore your drafts, and approved posts only if it may publish without review',
      micropub: ['delete', 'undelete'],
    },
  ],
  ['undelete', { lets: 'Restore deleted posts', micropub: ['undelete'] }],
  ['media', { lets: 'Upload images', micropub: ['media'] }],
]);

export const SUPPORTED_SCOPES = [...SCOPES.keys()];

export const splitScopes = (text = ''): string[] => [...new Set(text.split(/\s+/).filter(Boolean))];

export const describeScope = (scope: string): string | undefined => SCOPES.get(scope)?.lets;

export const micropubScopesOf = (scopes: readonly string[]): string[] => [
  ...new Set(scopes.flatMap((scope) => SCOPES.get(scope)?.micropub ?? [])),
];
