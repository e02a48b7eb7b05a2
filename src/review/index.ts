// Tells the owner about drafts, published posts and failures, through the terminal, ntfy or Signal, and takes approvals
// back from Signal. A post's state lists the notices that are owed, and `notifications.ts` sends and records each. A
// draft's text is untrusted, so it is always quoted (`quote.ts`).
