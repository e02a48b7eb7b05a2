// What a post is: its events (`events.ts`), its state (`post.ts`), and `evolve.ts`, which computes the state from the
// events. The events are the stored truth, so a type or field there is never renamed. Nothing here does I/O.
