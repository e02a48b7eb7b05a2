export { responseMigrations } from '../../posts/replies.js';
export type { IncomingResponse, ResponseType } from './incoming.js';
export { createResponses, type Responses } from './store.js';
