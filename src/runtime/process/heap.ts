import { setFlagsFromString } from 'node:v8';

/** On a machine with memory to spare, V8 lets the heap grow to four times what is live before it collects. */
export function keepHeapSmall(): void {
  if (/heap.growing.percent/.test(process.execArgv.join(' '))) return;
  setFlagsFromString('--heap-growing-percent=40');
}
