// Names here, and those of signals and activities, are in stored histories. Changing the order of steps needs `patched()`.
export { backfeed } from './feedback.js';
export { post } from './post.js';
export { rebuild, siteUpdate } from './rebuild.js';
export { webmention } from './webmention.js';
