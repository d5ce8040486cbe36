/**
 * Where the solver's thread posts one run of a kernel, and every thread takes chunks of it.
 *
 * A thread reads the posting only after it has taken a chunk. The run cannot end before that chunk does, so no thread
 * ever sees half of the next posting.
 */
export const MOST_CHUNKS = 1024;
const MOST_ARGUMENTS = 32;
/** The next run usually follows within microseconds, and waking a thread takes longer. So it first looks this often. */
const LOOKS_BEFORE_SLEEP = 30_000;

/** Places in `words`. The counters that all threads write to lie a cache line apart. */
const [UNTAKEN, UNFINISHED, THREADS, KERNEL, CHUNKS, ARGUMENTS, FAILED, WORDS] = [0, 16, 32, 33, 34, 35, 36, 48];
/**
 * UNTAKEN is 0, or this much for each untaken chunk plus the run's number of threads. With both in one word, a thread that
 * was paused since an earlier solve cannot take a chunk of a run that has no scratch space for it.
 */
const ONE_CHUNK = 1024;

export type Kernel = (chunk: number, thread: number, ...args: number[]) => number | undefined;

export class Board {
  /** By chunk: what the kernel returned. */
  readonly results: Float64Array;
  private readonly words: Int32Array;
  private readonly args: Float64Array;

  constructor(
    private readonly kernels: Kernel[],
    readonly shared: SharedArrayBuffer = new SharedArrayBuffer(4 * WORDS + 8 * (MOST_ARGUMENTS + MOST_CHUNKS)),
  ) {
    this.words = new Int32Array(shared, 0, WORDS);
    this.args = new Float64Array(shared, 4 * WORDS, MOST_ARGUMENTS);
    this.results = new Float64Array(shared, 4 * WORDS + 8 * MOST_ARGUMENTS, MOST_CHUNKS);
  }

  /** Only the threads with a lower index take chunks. Set it before the first run, and between runs. */
  setThreads(count: number): void {
    Atomics.store(this.words, THREADS, count);
    Atomics.notify(this.words, THREADS);
  }

  /** For thread 0. It takes chunks itself, so a helper that is still starting delays nothing. */
  run(kernel: number, chunks: number, args: number[]): void {
    const { words } = this;
    this.args.set(args);
    [words[KERNEL], words[CHUNKS], words[ARGUMENTS], words[FAILED]] = [kernel, chunks, args.length, 0];
    Atomics.store(words, UNFINISHED, chunks);
    Atomics.store(words, UNTAKEN, chunks * ONE_CHUNK + words[THREADS]);
    Atomics.notify(words, UNTAKEN, chunks - 1);
    this.takeChunks(0);
    for (let left = chunks; left > 0; left = Atomics.load(words, UNFINISHED)) this.awaitChange(UNFINISHED, left);
    if (Atomics.load(words, FAILED)) throw new Error("A kernel of the solver failed");
  }

  /** For the other threads. It never returns. */
  help(thread: number): never {
    for (;;) {
      const threads = Atomics.load(this.words, THREADS);
      if (thread >= threads) Atomics.wait(this.words, THREADS, threads);
      else this.takeChunks(thread);
      this.awaitChange(UNTAKEN, 0);
    }
  }

  private awaitChange(word: number, from: number): void {
    for (let look = 0; look < LOOKS_BEFORE_SLEEP; look++) if (Atomics.load(this.words, word) !== from) return;
    Atomics.wait(this.words, word, from);
  }

  private takeChunks(thread: number): void {
    const { words } = this;
    for (let word = Atomics.load(words, UNTAKEN); thread < word % ONE_CHUNK; word = Atomics.load(words, UNTAKEN)) {
      const left = Math.floor(word / ONE_CHUNK);
      if (Atomics.compareExchange(words, UNTAKEN, word, left > 1 ? word - ONE_CHUNK : 0) !== word) continue;
      const chunk = words[CHUNKS] - left;
      try {
        this.results[chunk] =
          this.kernels[words[KERNEL]](chunk, thread, ...this.args.subarray(0, words[ARGUMENTS])) ?? 0;
      } catch {
        Atomics.store(words, FAILED, 1);
      }
      if (Atomics.sub(words, UNFINISHED, 1) === 1) Atomics.notify(words, UNFINISHED);
    }
  }
}
