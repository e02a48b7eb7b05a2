import { note } from './print.js';

export interface Progress {
  show(done: number): void;
  end(): void;
}

const WIDTH = 24;

/** A bar on stderr when that is a terminal, and otherwise a line now and then. */
export function startProgress(label: string, total?: number): Progress {
  const { isTTY } = process.stderr;
  let shown = 0;
  // In a log, a count with no total could be mistaken for the result, so short work prints none.
  let shownAt = isTTY || total ? 0 : Date.now();
  return {
    show(done) {
      if (done === shown) return;
      if (done !== total && Date.now() - shownAt < (isTTY ? 100 : 2000)) return;
      shown = done;
      shownAt = Date.now();
      const count = total ? `${done}/${total}` : String(done);
      const bar = total ? `[${'#'.repeat(Math.round(Math.min(1, done / total) * WIDTH)).padEnd(WIDTH, '-')}] ` : '';
      if (isTTY) process.stderr.write(`\r${label} ${bar}${count}`);
      else note(total ? `${label} ${count}` : `${label}: ${count} so far`);
    },
    end() {
      if (isTTY) process.stderr.write('\r\x1b[K');
    },
  };
}
