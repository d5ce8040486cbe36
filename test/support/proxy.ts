import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/**
 * Call inside a test: a TCP proxy to a loopback port. After `cut` it swallows all bytes and closes nothing, as a dead
 * network does. After `mend` new connections work, and the old ones stay dead.
 */
export async function startProxy(firstTarget: number) {
  let target = firstTarget;
  const sockets = new Set<Socket>();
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
  function closeAll() {
    for (const socket of sockets) socket.destroy();
  }
  onTestFinished(() => {
    server.close();
    closeAll();
  });
  return {
    closeAll,
    /** New connections go to this port, and open ones stay as they are. */
    retarget(port: number) {
      target = port;
    },
    port: (server.address() as AddressInfo).port,
    cut() {
      isCut = true;
      for (const socket of sockets) socket.unpipe().resume();
    },
    mend() {
      isCut = false;
    },
  };
}
