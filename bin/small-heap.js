const FLAG = '--max-semi-space-size=8';

/**
 * Node 24 lets its young generation grow to 128 MB, and takes a limit only as it starts. So this process starts anew
 * with one, under the same id. Node 20 cannot do that, and stops at 32 MB by itself.
 * @returns {void}
 */
export function restartWithSmallHeap() {
  const isChosen = /semi.space.size/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
  // A process manager's channel would not survive.
  if (!process.execve || process.platform === 'win32' || isChosen || process.channel) return;
  process.execve(
    process.execPath,
    [process.execPath, FLAG, ...process.execArgv, ...process.argv.slice(1)],
    process.env,
  );
}
