// An append-only event store, in Postgres or in memory, that knows nothing of posts. An append names the stream version
// that it expects, so of two racing writers one fails. Projectors run inside the append, so a writer can read its own
// change at once.

export { defineEvent, type EventConstructor, type NewEvent, type StoredEvent } from './event.js';
export { createMemoryEventStore } from './memory.js';
export { createPostgresEventStore } from './postgres.js';
export { type EventStore, type EventStoreOptions, type Projector, VersionConflictError } from './store.js';
