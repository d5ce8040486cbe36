import { onTestFinished } from "vitest";
import { startProxy as start } from "../../bench/service/proxy.js";

/** Call inside a test: a TCP proxy to a loopback port. */
export async function startProxy(target: number) {
  const proxy = await start(target);
  onTestFinished(() => proxy.stop());
  return proxy;
}
