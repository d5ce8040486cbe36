import type { Allocation, SearchState, SolverEnd, SolverEvent } from "../../shared/task.js";
import { objectiveOf } from "../../solver/model/feasibility.js";
import type { Problem } from "../../solver/model/problem.js";
import { sharesIn, solutionOf } from "../../solver/model/solution.js";
import type { Moment } from "./setup.js";

class GapReached extends Error {
  constructor(readonly state: SearchState) {
    super("The gap is reached");
  }
}

/** Follows one solve, and notes when its gap changes. Its clock starts with it, and stands while it prices a solution. */
export class Recorder {
  readonly history: Moment[] = [];
  allocation: Allocation | null = null;
  private objective: number = Infinity;
  private startedAt: number = performance.now();

  constructor(
    private readonly problem: Problem,
    private readonly untilGap: number = -Infinity,
  ) {}

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  async follow(solve: (emit: (event: SolverEvent) => void) => Promise<SolverEnd>): Promise<SolverEnd> {
    try {
      const end = await solve((event) => this.hear(event));
      this.note(end.state);
      return end;
    } catch (error) {
      if (!(error instanceof GapReached)) throw error;
      return { stoppedBy: "timeLimit", infeasibleReason: null, state: error.state };
    }
  }

  private hear(event: SolverEvent): void {
    if (event.type === "solution") {
      const before = performance.now();
      this.allocation = event;
      this.objective = objectiveOf(
        this.problem,
        solutionOf(this.problem, event.assignment, event.idle, sharesIn(event)),
      );
      this.startedAt += performance.now() - before;
    }
    if ("state" in event && this.note(event.state) <= this.untilGap && this.allocation)
      throw new GapReached(event.state);
  }

  private note({ bound }: SearchState): number {
    const gap = this.objective > 0 ? 1 - (bound ?? 0) / this.objective : 0;
    if (this.allocation && gap !== this.history.at(-1)?.gap) this.history.push({ seconds: this.seconds, gap });
    return gap;
  }
}
