// Which folder of src/ may import which. Imports run one way: down this file, never up.
// A file belongs to the deepest room that holds it, and naming a room allows all the rooms inside it.

const BASE = ['client', 'events', 'base'];
const MATERIALS = [...BASE, 'markdown', 'media'];
const POSTS = [...MATERIALS, 'fetch', 'posts'];
const CORE = [...POSTS, 'loop', 'site', 'platforms', 'auth', 'review'];
const FEATURES = [...CORE, 'indieweb', 'assistant', 'archive', 'external', 'feeds'];
const BEHIND_THE_EDGES = [...FEATURES, 'workflows'];
const SERVER = [...BEHIND_THE_EDGES, 'activities', 'web'];

/**
 * @typedef {object} Room
 * @property {string[]} imports Rooms it may import in any way.
 * @property {string[]} [lazily] Rooms it may load with `import()` or take types from.
 * @property {string[]} [types] Rooms it may take types from.
 * @property {boolean} [sandboxed] Its code runs where Node's own modules do not exist.
 * @property {boolean} [pure] Neither its code nor any that it loads may use a module that does I/O.
 */

/** @type {Record<string, Room>} */
export const ROOMS = {
  client: { imports: [] },
  events: { imports: [] },
  loop: { imports: [] },
  base: { imports: [] },
  markdown: { imports: ['client', 'base'] },
  media: { imports: BASE },
  fetch: { imports: ['base'] },
  posts: { imports: [] },
  'posts/model': { imports: BASE, types: ['media'], pure: true },
  'posts/rules': { imports: [...BASE, 'markdown', 'posts/model'], types: ['media'], pure: true },
  'posts/views': { imports: [...MATERIALS, 'posts/model', 'posts/rules'], pure: true },
  'posts/store': { imports: [...MATERIALS, 'posts'] },
  'site/git': { imports: BASE },
  'site/pages': { imports: [...MATERIALS, 'posts', 'site/git'] },
  'site/content': { imports: [...MATERIALS, 'posts', 'site/git', 'site/pages'] },
  site: { imports: [...MATERIALS, 'posts'] },
  platforms: { imports: POSTS },
  auth: { imports: POSTS },
  review: { imports: POSTS },
  indieweb: { imports: CORE },
  assistant: { imports: CORE },
  archive: { imports: CORE },
  external: { imports: [...CORE, 'archive', 'indieweb'] },
  feeds: { imports: [...CORE, 'archive', 'external'] },
  workflows: { imports: [], types: SERVER, sandboxed: true },
  activities: { imports: BEHIND_THE_EDGES },
  web: { imports: BEHIND_THE_EDGES },
  'runtime/settings': { imports: FEATURES },
  'runtime/database': { imports: FEATURES },
  'runtime/embedded': { imports: ['client', 'base'], types: ['runtime'] },
  runtime: { imports: SERVER },
  // Loading the server's code up front would slow every command.
  cli: { imports: ['client'], lazily: ['runtime', 'archive', 'site', 'assistant', ...POSTS] },
};

/** Packages that one room wraps for all the others. */
export const WRAPPED = { 'markdown-it': 'markdown', sharp: 'media' };

/** What a pure room must not reach. */
export const DOES_IO =
  /^(node:)?(fs|net|tls|dns|https?|child_process|worker_threads)(\/|$)|^(pg|sharp|ws)$|^@temporalio\//;
