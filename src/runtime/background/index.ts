// This is the work that a server or a worker does on its own, mostly on a timer: the outbox, the reconciler, renewing
// logins and watching the disk. Several processes may run the same work at once, so each piece is safe to repeat or
// takes a lock.
