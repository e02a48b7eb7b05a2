export { responseMigrations } from '../../posts/store/accepted-replies.js';
export type { IncomingResponse, ResponseType } from './incoming.js';
export { createResponses, type Responses } from './store.js';
