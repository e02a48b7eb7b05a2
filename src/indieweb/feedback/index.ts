export { feedbackMigrations } from '../../posts/store/accepted-replies.js';
export type { FeedbackType, IncomingFeedback } from './incoming.js';
export { createFeedbackStore, type FeedbackStore } from './store.js';
