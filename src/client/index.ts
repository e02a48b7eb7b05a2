// The typed client for synd's HTTP API, and the types that the API sends. What this file exports is public and must
// stay compatible. The folder's other helpers are shared by the server and the command line, and import nothing else so
// that commands start quickly.

export { createClient, type SyndClient } from './client.js';
export type * from './feedback.js';
export type * from './feeds.js';
export { ApiError, type ClientOptions } from './request.js';
export type * from './types.js';
