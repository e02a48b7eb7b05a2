// The runtime turns settings into a running process. `run-server.ts` and `run-worker.ts` are the entry points of `synd
// serve` and `synd worker`, and both call `context.ts`, which wires the other folders together. Everything that starts
// is added to a `Closers`, which stops it again in reverse order.
