/** What the ended jobs of a sweep with `reuse` leave for its later jobs. A service keeps the same in Redis. */
import { allocationOf } from "../../../shared/allocation.js";
import type { ListedSolution } from "../../../shared/reuse.js";
import type { Result } from "../../../shared/schema/result.js";
import type { StoredLesson } from "../../../shared/store/reuse.js";
import type { Allocation } from "../../../shared/task.js";
import type { Inheritance, ReuseSource } from "../../../worker/reuse.js";

/** The oldest lessons are dropped until the rest are within both limits. */
const MOST_LESSONS = 256;
const MOST_MULTIPLIER_BYTES = 32 * 2 ** 20;

/** The jobs must all have the same data. */
export class EndedJobs implements ReuseSource {
  private readonly listed: ListedSolution[] = [];
  private readonly allocations = new Map<number, Allocation>();
  private readonly kept: { lesson: StoredLesson; multipliers?: Float32Array }[] = [];
  private lessonCount: number = 0;

  add(job: number, result: Result, inherited: Inheritance): void {
    const allocation = allocationOf(result);
    const profile = allocation && inherited.profile(result);
    if (profile) {
      this.listed.push({ ...profile, job, mayChange: false });
      this.allocations.set(job, allocation);
    }
    const legacy = inherited.legacy(result);
    if (legacy) this.kept.push({ ...legacy, lesson: { ...legacy.lesson, number: this.lessonCount++ } });
    const bytes = (): number => this.kept.reduce((sum, { multipliers }) => sum + (multipliers?.byteLength ?? 0), 0);
    while (this.kept.length > MOST_LESSONS || bytes() > MOST_MULTIPLIER_BYTES) this.kept.shift();
  }

  async solutions(_group: string, _dataset: string, from: number): ReturnType<ReuseSource["solutions"]> {
    return { page: this.listed.slice(from), more: false };
  }

  async lessons(): Promise<StoredLesson[]> {
    return this.kept.map(({ lesson }) => lesson);
  }

  async allocation(_group: string, job: number): Promise<Allocation | undefined> {
    return this.allocations.get(job);
  }

  async multipliers(_group: string, { number }: StoredLesson): Promise<Float32Array | undefined> {
    return this.kept.find(({ lesson }) => lesson.number === number)?.multipliers;
  }
}
