// Small pieces that know nothing of posts, for any folder to use. `errors.ts` holds the three kinds of error that reach
// the owner, `lock.ts` and `vault.ts` are interfaces that the runtime implements, and `waits.ts` lets slow work say
// what it waits for. The other files are one helper each, imported directly.
