/** Finds what a job of a batch with `reuse` can start from. */
import { isDeepStrictEqual } from "node:util";
import { LRUCache } from "lru-cache";
import { Instance } from "../shared/instance.js";
import type { ListedSolution } from "../shared/reuse.js";
import type { Result } from "../shared/schema/result.js";
import type { DatasetProfile, ReuseReader, StoredLesson } from "../shared/store/reuse.js";
import type { Claim, Legacy } from "../shared/store/work.js";
import type { LastClaims, Reused, Task } from "../shared/task.js";
import { findBestStart } from "../solver/techniques/reuse/best-start.js";
import { lessonOf, mostSimilar, reusedFrom } from "../solver/techniques/reuse/lessons.js";
import { escapesProfiles, profileOf } from "../solver/techniques/reuse/profile.js";
import { SolutionTree } from "../solver/techniques/reuse/solution-tree.js";

const CACHE = { max: 1_000, maxSize: 128 * 2 ** 20 };

/** About what a profile or a lesson takes in memory. */
function bytesOf(sites: number[]): number {
  return 400 + 8 * sites.length;
}

/** The cache would refuse an entry that is larger than itself, and each job would then read it all again. */
function sized(bytes: number): { size: number } {
  return { size: Math.min(1 + bytes, CACHE.maxSize / 2) };
}

/** The solutions of one batch and dataset, as far as this worker has read them. */
interface Listing {
  tree: SolutionTree;
  last?: ListedSolution;
  bytes: number;
}

export interface Inheritance {
  /** The task, with what it starts from. */
  task: Task;
  /** That of `task.start`, if it is another job's solution. */
  objective?: number;
  /** Lines for the job's log. */
  notes: string[];
  /** The profile of a result's solution, unless a listed one makes it needless. */
  profile(result: Result): DatasetProfile | undefined;
  /** Takes the solver's last claims, for `legacy`. */
  onEnd(last: LastClaims): void;
  /** What the job leaves if it completes with this result. */
  legacy(result: Result): Legacy | undefined;
}

export type ReuseSource = Pick<ReuseReader, keyof ReuseReader>;

export class ReuseFinder {
  private readonly listings = new LRUCache<string, Listing>(CACHE);
  private readonly lessons = new LRUCache<string, StoredLesson[]>(CACHE);

  constructor(private readonly store: ReuseSource) {}

  /** Call it after the claim. It then sees every job that had ended by the claim. */
  async find({ group, job }: Required<Claim>["reuse"], datasetId: string, task: Task): Promise<Inheritance> {
    const { data, model } = task;
    const [tree, lessons] = await Promise.all([
      this.readSolutions(group, datasetId),
      this.readLessons(group, datasetId),
    ]);
    const similar = mostSimilar(model, lessons);
    const teacher = task.solver.method === "auto" ? similar.find(({ hasMultipliers }) => hasMultipliers) : undefined;
    const [start, multipliers] = await Promise.all([
      findBestStart(tree, new Instance(data, model), task.start, (other) => this.store.allocation(group, other)),
      teacher && this.store.multipliers(group, teacher),
    ]);
    const reused: Reused = { ...reusedFrom(task, lessons), multipliers };
    let last: LastClaims | undefined;
    return {
      task: { ...task, start: start?.allocation ?? task.start, reused },
      objective: start?.objective,
      notes: [
        ...(start ? [`Reusing the solution of job ${start.job}`] : []),
        ...(teacher && multipliers ? [`Reusing the multipliers of job ${teacher.job}`] : []),
      ],
      profile(result: Result): DatasetProfile | undefined {
        const profile = profileOf(task, result);
        return !escapesProfiles(model) && tree.dominates(profile) ? undefined : { ...profile, datasetId };
      },
      onEnd(claims: LastClaims): void {
        last = claims;
      },
      legacy: (result: Result): Legacy | undefined =>
        last && { lesson: lessonOf({ job, datasetId, model }, result, last), multipliers: last.multipliers },
    };
  }

  private async readLessons(group: string, datasetId: string): Promise<StoredLesson[]> {
    const lessons = await this.store.lessons(group, this.lessons.get(group) ?? []);
    this.lessons.set(group, lessons, sized(lessons.reduce((bytes, { centers }) => bytes + bytesOf(centers), 0)));
    return lessons.filter((lesson) => lesson.datasetId === datasetId);
  }

  /** It reads its last entry again, because a failover can undo the end of the list. It then starts over. */
  private async readSolutions(group: string, datasetId: string): Promise<SolutionTree> {
    const key = `${group} ${datasetId}`;
    for (;;) {
      const { tree, last, bytes } = this.listings.get(key) ?? { tree: new SolutionTree(), bytes: 0 };
      const from = Math.max(0, tree.size - 1);
      const { page, more } = await this.store.solutions(group, datasetId, from);
      if (last && !isDeepStrictEqual(page[0], last)) {
        this.listings.delete(key);
        continue;
      }
      // Another slot may have added some of the page meanwhile.
      const added = page.slice(tree.size - from);
      if (added.length > 0) {
        tree.add(added);
        const listing = {
          tree,
          last: added.at(-1),
          bytes: added.reduce((sum, { sites }) => sum + bytesOf(sites), bytes),
        };
        this.listings.set(key, listing, sized(listing.bytes));
      }
      if (!more) return tree;
    }
  }
}
