// Names here, and those of signals and activities, are in stored histories. Changing the order of steps needs `patched()`.
export { post } from './post.js';
export { rebuild, siteUpdate } from './rebuild.js';
