/** Reads what lua/lib/reuse.lua stores. A worker keeps what it has read, so a job reads only what is new. */

import type { Lesson, ListedSolution, Profile } from "../reuse.js";
import type { Allocation } from "../task.js";
import type { Backend } from "./backend.js";
import { unlessLost } from "./errors.js";
import { unpackAllocation } from "./views.js";

export interface DatasetProfile extends Profile {
  datasetId: string;
}

export interface StoredLesson extends Lesson {
  /** Lessons are numbered in the order in which their jobs completed. */
  number: number;
}

export function packProfile({ datasetId, figures, sites }: DatasetProfile): string {
  return `${datasetId} ${JSON.stringify([figures, sites])}`;
}

export function packMultipliers({ buffer, byteOffset, byteLength }: Float32Array = new Float32Array(0)): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

function toSolution(entry: string): ListedSolution {
  const [job, mayChange, [figures, sites]] = JSON.parse(entry);
  return { job, mayChange, figures, sites };
}

export class ReuseReader {
  constructor(private readonly backend: Backend) {}

  /** A page of the solutions that are listed for a dataset, from position `from` on. */
  async solutions(group: string, dataset: string, from: number): Promise<{ page: ListedSolution[]; more: boolean }> {
    const args = { group, dataset, from };
    const { entries = [], more } = await this.backend.run<{ entries?: string[]; more: boolean }>(
      "read-solutions",
      args,
    );
    return { page: entries.map(toSolution), more };
  }

  /** The lessons that the batch keeps now. `known` is an earlier answer, which is not read again. */
  async lessons(group: string, known: StoredLesson[]): Promise<StoredLesson[]> {
    const from = (known.at(-1)?.number ?? -1) + 1;
    type Answer = { entries?: string[]; first: number; next: number };
    const { entries = [], first, next } = await this.backend.run<Answer>("read-lessons", { group, from });
    const added = entries.map((entry, at) => ({ ...JSON.parse(entry), number: next - entries.length + at }));
    return [...known.filter(({ number }) => number >= first && number < next), ...added];
  }

  async allocation(group: string, job: number): Promise<Allocation | undefined> {
    const stored = await this.field(group, `${job}:assignment`);
    const json = await this.backend.blobs.read(stored?.toString()).catch(unlessLost);
    return json ? unpackAllocation(json) : undefined;
  }

  /** There are none if the lesson has been dropped meanwhile. */
  async multipliers(group: string, { number }: StoredLesson): Promise<Float32Array | undefined> {
    const bytes = await this.field(group, `reuse:multipliers:${number}`);
    // The bytes are copied because a Float32Array must start at a multiple of four.
    return bytes?.length ? new Float32Array(new Uint8Array(bytes).buffer) : undefined;
  }

  private field(group: string, name: string): Promise<Buffer | null> {
    return this.backend.connection.use((client) => client.hgetBuffer(this.backend.key("group", group), name));
  }
}
