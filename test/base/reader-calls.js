export const processId = () => process.pid;

export const recurse = () => recurse() + 1;

export function neverEnd() {
  for (;;);
}

export function fillMemory() {
  const kept = [];
  for (;;) kept.push(new Array(1_000_000).fill(0.5));
}
