export { createClient, type SyndClient } from './client.js';
export { ApiError, type ClientOptions } from './request.js';
export type * from './responses.js';
export type * from './types.js';
