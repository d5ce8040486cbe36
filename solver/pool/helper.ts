/** A further thread of the solver process. It runs chunks of kernels, and errands, and ends with the process. */
import { deserialize } from "node:v8";
import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { CLAIMED, DONE, type FromHelper, OPEN, type ToHelper } from "../errands/messages.js";
import type { ErrandName, StandIn } from "../errands/stand-in.js";
import { Board } from "../kernels/board.js";
import type { HelperData } from "../kernels/threads.js";

const { thread, module, memory, shared, port } = workerData as HelperData;
const board = new Board(Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports), shared);
const standIns = new Map<ErrandName, StandIn>();

function runErrand({ name, id, state, order }: Extract<ToHelper, { type: "offer" }>): void {
  const isOff = (): boolean => thread >= board.threads;
  if (isOff() || Atomics.compareExchange(state, 0, OPEN, CLAIMED) !== OPEN) return;
  const outcome = standIns.get(name)?.run(deserialize(order), () => isOff() || Atomics.load(state, 0) !== CLAIMED);
  if (!outcome) return;
  port.postMessage({ id, outcome } satisfies FromHelper);
  Atomics.compareExchange(state, 0, CLAIMED, DONE);
}

// An error ends this thread. The solver's own thread then runs the errand, and reports the error if it has it too.
for (;;) {
  const { rings } = board;
  board.takeChunks(thread);
  const message: ToHelper | undefined = receiveMessageOnPort(port)?.message;
  if (!message) board.awaitRing(thread, rings);
  else if (message.type === "offer") runErrand(message);
  else if (message.type === "end") standIns.clear();
  // A helper that only runs kernels never loads the rest of the solver.
  else standIns.set(message.name, await (await import("../methods/errands.js")).standInFor(message.packed));
}
