/**
 * The host: the program that the Python package keeps running, to solve with no service. It reads, checks, solves and
 * writes with the code of the API and the worker. It keeps nothing between orders, because Python holds the data and the
 * results, which therefore outlive it.
 */
import { Console } from "node:console";
import { InputError, messageOf } from "../../../shared/errors.js";
import { relaunchIfCramped } from "../../../shared/relaunch.js";
import { loadSettings } from "../../../shared/settings.js";
import { readDataset, writeRows, writeSolution } from "./files.js";
import { type Order, readOrders, type Send, sender } from "./protocol.js";
import { solveAll } from "./work.js";

type Task = Exclude<Order, { kind: "cancel" }>;

/** Returns the pieces of the file that was asked for, if any. */
async function carryOut(order: Task, parts: Buffer[], send: Send, signal: AbortSignal): Promise<Buffer[]> {
  const { limits } = loadSettings();
  switch (order.kind) {
    case "dataset":
      return readDataset(order, parts, limits, send).then(() => []);
    case "solution":
      return writeSolution(order, parts, limits);
    case "rows":
      return writeRows(order, parts, limits);
    default:
      return solveAll(order, parts, limits, send, signal).then(() => []);
  }
}

await relaunchIfCramped();
// Standard output carries the replies, so nothing else may print there.
globalThis.console = new Console(process.stderr);
process.stdout.on("error", () => process.exit());

const running = new Map<number, AbortController>();
for await (const { call, order, parts } of readOrders(process.stdin)) {
  if (order.kind === "cancel") {
    running.get(call)?.abort();
    continue;
  }
  const [send, controller] = [sender(process.stdout, call), new AbortController()];
  running.set(call, controller);
  carryOut(order, parts, send, controller.signal)
    .then((file) => send({ done: true }, file))
    .catch((error: unknown) => {
      controller.abort();
      const { status, errors } = error instanceof InputError ? error : { status: 500, errors: [] };
      send({ done: true, problem: { status, detail: messageOf(error), errors } });
    })
    .finally(() => running.delete(call));
}
// The pipe closes however Python ends. Each solver process sees that its parent is gone, and ends too.
process.exit();
