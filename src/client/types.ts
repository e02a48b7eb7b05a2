export type * from './types/account.js';
export type * from './types/assistant.js';
export type * from './types/post.js';
export type * from './types/post-input.js';
export type * from './types/server.js';
