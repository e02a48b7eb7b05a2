// The Temporal workflows. A post's workflow only starts the jobs that the log says are owed, so its story is in
// posts/rules/work-owed.ts. Stored histories hold the names of workflows, signals and activities, so those never
// change, and changing the order of a workflow's commands needs `patched()`.

export { backfeed } from './feedback.js';
export { pollFeeds } from './feeds.js';
export { post } from './post.js';
export { rebuild, siteUpdate } from './rebuild.js';
export { webmention } from './webmention.js';
