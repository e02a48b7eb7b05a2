// Previews, sends, edits and removes copies, in the same way for every platform. Each attempt is written to the log
// before its request leaves, so that a retry can find out what became of it. Start at `send-and-remove.ts`.
