// Turns a post's state and events into what people read: the API's post (`post-view.ts`), its steps, its changes and
// its warnings. The command line, the review page and the notices all use these, so they agree. Nothing here does I/O.
