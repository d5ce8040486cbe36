/** A further thread of the solver process. It runs chunks of kernels, and errands, and ends with the process. */
import { deserialize } from "node:v8";
import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { CLAIMED, DONE, type FromHelper, type OfferMessage, OPEN, type ToHelper } from "../errands/messages.js";
import type { ErrandName, StandIn } from "../errands/stand-in.js";
import { Board } from "../kernels/board.js";
import type { HelperData } from "../kernels/threads.js";

const { thread, module, memory, shared, port } = workerData as HelperData;
const board = new Board(Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports), shared);
const standIns = new Map<ErrandName, StandIn>();
let offers: OfferMessage[] = [];

function runErrand({ name, id, state, order }: OfferMessage): void {
  const isOff = (): boolean => thread >= board.threads;
  if (isOff() || Atomics.compareExchange(state, 0, OPEN, CLAIMED) !== OPEN) return;
  const outcome = standIns.get(name)?.run(deserialize(order), () => isOff() || Atomics.load(state, 0) !== CLAIMED);
  if (!outcome) return;
  port.postMessage({ id, outcome } satisfies FromHelper);
  Atomics.compareExchange(state, 0, CLAIMED, DONE);
}

async function hear(message: ToHelper): Promise<void> {
  if (message.type === "offer") {
    if (message.isUrgent) offers.unshift(message);
    else offers.push(message);
  } else if (message.type === "scene") {
    offers = offers.filter(({ name }) => name !== message.name);
    // A helper that only runs kernels never loads the rest of the solver.
    const { standInFor } = await import("../methods/errands.js");
    standIns.set(message.name, await standInFor(message.packed));
  } else {
    offers = [];
    standIns.clear();
  }
}

// An error ends this thread. The solver's own thread then runs the errand, and reports the error if it has it too.
for (;;) {
  const { rings } = board;
  board.takeChunks(thread);
  for (let heard = receiveMessageOnPort(port); heard; heard = receiveMessageOnPort(port)) await hear(heard.message);
  const offer = offers.shift();
  if (offer) runErrand(offer);
  else board.awaitRing(thread, rings);
}
