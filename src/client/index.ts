export { createClient, type SyndClient } from './client.js';
export type * from './feedback.js';
export { ApiError, type ClientOptions } from './request.js';
export type * from './types.js';
