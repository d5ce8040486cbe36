/** The API's child processes. Large tasks never have them all, so a small task does not wait for a large one. */
import type { Limits } from "../../shared/limits.js";
import { thisMachine } from "../../shared/machine.js";
import { Gate } from "../access/gate.js";
import { stopping } from "../problem.js";
import { Child, type Frames } from "./child.js";
import type { Output } from "./tasks.js";

const MOST_LARGE_TASKS = 2;
const IDLE_MS = 10_000;

export class Children {
  private readonly places: Gate;
  private readonly largePlaces: Gate;
  private readonly busy = new Set<Child>();
  /** The last is used first, so that the others come to their end. */
  private readonly idle = new Map<Child, NodeJS.Timeout>();
  private closed = false;

  constructor(
    private readonly limits: Limits,
    memoryMb: number = thisMachine().memoryMb,
  ) {
    const large = Math.max(1, Math.min(MOST_LARGE_TASKS, Math.floor(memoryMb / limits.parserMegabytes)));
    this.largePlaces = new Gate(large);
    this.places = new Gate(large + 1);
  }

  get hasRoomForLarge(): boolean {
    return !this.largePlaces.isFull;
  }

  performSmall(frames: Frames, signal: AbortSignal): Promise<Output> {
    return this.perform(frames, signal);
  }

  /** `load` is called when the task has its place. */
  performLarge(load: () => Frames | Promise<Frames>, signal: AbortSignal): Promise<Output> {
    return this.largePlaces.pass(signal, async () => this.perform(await load(), signal));
  }

  close(): void {
    this.closed = true;
    for (const child of [...this.busy, ...this.idle.keys()]) this.dismiss(child);
  }

  private perform(frames: Frames, signal: AbortSignal): Promise<Output> {
    return this.places.pass(signal, async () => {
      signal.throwIfAborted();
      if (this.closed) throw stopping();
      const child = this.liveChild();
      this.busy.add(child);
      try {
        return await child.perform(frames, signal);
      } finally {
        this.busy.delete(child);
        if (child.isAlive) this.rest(child);
      }
    });
  }

  private liveChild(): Child {
    const child = [...this.idle.keys()].findLast(({ isAlive }) => isAlive);
    if (child) this.wake(child);
    return child ?? new Child(this.limits);
  }

  private rest(child: Child): void {
    this.idle.set(child, setTimeout(() => this.dismiss(child), IDLE_MS).unref());
  }

  private wake(child: Child): void {
    clearTimeout(this.idle.get(child));
    this.idle.delete(child);
  }

  private dismiss(child: Child): void {
    this.wake(child);
    child.kill();
  }
}
