// Which folder of src/ may import which. Imports run one way: down this file, never up.

const POSTS = ['events', 'posts'];
const CORE = [...POSTS, 'loop', 'site', 'platforms', 'auth', 'review'];
const FEATURES = [...CORE, 'indieweb', 'assistant', 'archive'];
const BEHIND_THE_EDGES = [...FEATURES, 'workflows'];
const SERVER = [...BEHIND_THE_EDGES, 'activities', 'web'];

/**
 * @typedef {object} Room
 * @property {string[]} imports Rooms it may import in any way.
 * @property {string[]} [lazily] Rooms it may load with `import()` or take types from.
 * @property {string[]} [types] Rooms it may take types from.
 * @property {boolean} [sandboxed] Its code runs where Node's own modules do not exist.
 */

/** @type {Record<string, Room>} */
export const ROOMS = {
  client: { imports: [] },
  events: { imports: [] },
  loop: { imports: [] },
  posts: { imports: ['client', 'events'] },
  site: { imports: ['client', ...POSTS] },
  platforms: { imports: ['client', ...POSTS] },
  auth: { imports: ['client', ...POSTS] },
  review: { imports: ['client', ...POSTS] },
  indieweb: { imports: ['client', ...CORE] },
  assistant: { imports: ['client', ...CORE] },
  archive: { imports: ['client', ...CORE] },
  workflows: { imports: [], types: ['client', ...SERVER], sandboxed: true },
  activities: { imports: ['client', ...BEHIND_THE_EDGES] },
  web: { imports: ['client', ...BEHIND_THE_EDGES] },
  runtime: { imports: ['client', ...SERVER] },
  // Loading the server's code up front would slow every command.
  cli: { imports: ['client'], lazily: ['runtime', 'archive', 'site', 'assistant', ...POSTS] },
};
