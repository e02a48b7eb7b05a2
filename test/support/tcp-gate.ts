import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

/** A loopback relay to `target` (host:port) that a test can shut, as if the server were down. */
export async function startTcpGate(target: string) {
  const [host, port] = target.split(':');
  const sockets = new Set<Socket>();
  let isOpen = true;
  const server = createServer((socket) => {
    if (!isOpen) return void socket.destroy();
    const upstream = connect(Number(port), host);
    for (const [from, to] of [
      [socket, upstream],
      [upstream, socket],
    ]) {
      sockets.add(from);
      from
        .on('error', () => {})
        .on('close', () => to.destroy())
        .pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const shut = () => {
    isOpen = false;
    for (const socket of sockets) socket.destroy();
  };
  return {
    address: `127.0.0.1:${server.address().port}`,
    shut,
    open() {
      isOpen = true;
    },
    stop() {
      shut();
      server.close();
    },
  };
}
