/** How the solver's thread offers errands to its helpers. Every helper hears of each, and the first to claim it runs it. */

import { serialize } from "node:v8";
import { receiveMessageOnPort } from "node:worker_threads";
import { activeThreads, helperPorts, ringHelpers, startHelpers } from "../kernels/threads.js";
import { CLAIMED, DONE, type FromHelper, OPEN, type ToHelper, WITHDRAWN } from "./messages.js";
import { pack } from "./portable.js";
import type { ErrandName, Outcome, Scene } from "./stand-in.js";

/** A helper that runs errands has its own compiled code, heap and scratch space. Together they get a share of the memory. */
const MEMORY = { helperMb: 200, share: 1 / 4 };

let mostHelpers = Infinity;
/** A helper keeps the last scene of each kind. `told` is how many helpers have it. */
const scenes = new Map<ErrandName, { scene: Scene; packed: unknown; told: number }>();
const standing = new Map<number, Offer<unknown>>();
let offered = 0;
/** How many reports of each kind came from helpers. */
const helped = new Map<ErrandName, number>();

/** The other helpers only run kernels. */
export function fitErrandsInto(memoryMb: number): void {
  mostHelpers = Math.floor((MEMORY.share * memoryMb) / MEMORY.helperMb);
}

export function errandThreads(): number {
  return Math.min(activeThreads(), 1 + mostHelpers);
}

function show(scene: Scene): void {
  const { name } = scene;
  const last = scenes.get(name);
  const shown = last?.scene === scene ? last : { scene, packed: pack(scene), told: 0 };
  scenes.set(name, shown);
  for (; shown.told < Math.min(helperPorts.length, mostHelpers); shown.told++)
    helperPorts[shown.told].postMessage({ type: "scene", name, packed: shown.packed } satisfies ToHelper);
}

function readReports(): void {
  for (const port of helperPorts) {
    for (let heard = receiveMessageOnPort(port); heard; heard = receiveMessageOnPort(port)) {
      const { id, outcome }: FromHelper = heard.message;
      const offer = standing.get(id);
      if (offer) offer.outcome = outcome;
    }
  }
}

function tellHelpers(message: ToHelper): void {
  for (const port of helperPorts.slice(0, mostHelpers)) port.postMessage(message);
  ringHelpers();
}

export class Offer<Report> {
  outcome: Outcome | null = null;
  private readonly name: ErrandName;
  private readonly id: number = offered++;
  private readonly state: Int32Array = new Int32Array(new SharedArrayBuffer(4));

  constructor(scene: Scene, order: unknown, isUrgent: boolean) {
    const { id, state } = this;
    this.name = scene.name;
    startHelpers();
    show(scene);
    standing.set(id, this);
    // Only the helper that claims it decodes it.
    tellHelpers({ type: "offer", name: this.name, id, state, isUrgent, order: serialize(order) });
  }

  get isDone(): boolean {
    return Atomics.load(this.state, 0) === DONE;
  }

  /** Returns false if a helper was first. */
  claim(): boolean {
    return Atomics.compareExchange(this.state, 0, OPEN, CLAIMED) === OPEN;
  }

  /** The outcome, if a helper has finished. */
  collect(): Outcome<Report> | null {
    if (!this.isDone) return null;
    if (!this.outcome) readReports();
    helped.set(this.name, (helped.get(this.name) ?? 0) + 1);
    return this.outcome as Outcome<Report> | null;
  }

  /** A helper that is running it gives up. */
  withdraw(): void {
    Atomics.store(this.state, 0, WITHDRAWN);
    standing.delete(this.id);
  }
}

/** Call it when a solve ends, so that the helpers stop and let go of its data. Returns a line for the log, if they helped. */
export function endOffers(): string | null {
  const counts = Array.from(helped, ([name, count]) => `${name}s ${count}`).join(", ");
  if (scenes.size > 0) {
    for (const offer of standing.values()) offer.withdraw();
    tellHelpers({ type: "end" });
    readReports();
  }
  scenes.clear();
  helped.clear();
  return counts ? `Solved by other threads: ${counts}` : null;
}
