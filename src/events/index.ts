export { defineEvent, type EventConstructor, type NewEvent, type StoredEvent } from './event.js';
export { createMemoryEventStore } from './memory.js';
export { createPostgresEventStore } from './postgres.js';
export { type EventStore, type EventStoreOptions, type Projector, VersionConflictError } from './store.js';
