// Collects, stores and moderates likes, reposts, replies and mentions. They are kept in plain tables and not in the
// log, so that they can be deleted.

export { feedbackMigrations } from '../../posts/store/accepted-replies.js';
export type { FeedbackType, IncomingFeedback } from './incoming.js';
export { createFeedbackStore, type FeedbackStore } from './store.js';
