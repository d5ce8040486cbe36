import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

export interface TcpProxy {
  port: number;
  /** It then swallows all bytes and closes nothing, as a dead network does. */
  cut(): void;
  /** New connections work again, and the old ones stay dead. */
  mend(): void;
  /** New connections go to this port, and open ones stay as they are. */
  retarget(port: number): void;
  closeAll(): void;
  stop(): void;
}

/** A TCP proxy to a loopback port. */
export async function startProxy(firstTarget: number): Promise<TcpProxy> {
  const sockets = new Set<Socket>();
  let target = firstTarget;
  let isCut = false;
  const server = createServer((client) => {
    const upstream = connect(target, "127.0.0.1");
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from.setNoDelay().on("error", () => {}));
      if (isCut) from.resume();
      else from.pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  function closeAll(): void {
    for (const socket of sockets) socket.destroy();
  }
  return {
    port: (server.address() as AddressInfo).port,
    closeAll,
    cut(): void {
      isCut = true;
      for (const socket of sockets) socket.unpipe().resume();
    },
    mend(): void {
      isCut = false;
    },
    retarget(port: number): void {
      target = port;
    },
    stop(): void {
      server.close();
      closeAll();
    },
  };
}
