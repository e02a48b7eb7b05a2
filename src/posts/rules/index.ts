// The decisions about a post, as functions that take its state and return new events or throw a `Refusal`.
// `commands.ts` and `approval.ts` answer people, `worker-reports.ts` answers the worker, and `work-owed.ts` says what
// should happen next. Nothing here does I/O.
