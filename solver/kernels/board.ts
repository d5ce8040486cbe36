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
const [UNTAKEN, UNFINISHED, THREADS, KERNEL, CHUNKS, ARGUMENTS, FAILED, RINGS, WORDS] = [
  0, 16, 32, 33, 34, 35, 36, 48, 64,
];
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

  /** The threads with a lower index may work now. Any thread may change it at any time. */
  get threads(): number {
    return Atomics.load(this.words, THREADS);
  }

  set threads(count: number) {
    Atomics.store(this.words, THREADS, count);
  }

  /** It changes whenever there is something new for the helpers. */
  get rings(): number {
    return Atomics.load(this.words, RINGS);
  }

  ring(): void {
    Atomics.add(this.words, RINGS, 1);
    Atomics.notify(this.words, RINGS);
  }

  /** A helper that may not work leaves its core at once. */
  awaitRing(thread: number, rings: number): void {
    if (thread < this.threads) this.awaitChange(RINGS, rings);
    else Atomics.wait(this.words, RINGS, rings);
  }

  /** For thread 0. It takes chunks itself, so a helper that is still starting, or on an errand, delays nothing. */
  run(kernel: number, chunks: number, threads: number, args: number[]): void {
    const { words } = this;
    this.args.set(args);
    [words[KERNEL], words[CHUNKS], words[ARGUMENTS], words[FAILED]] = [kernel, chunks, args.length, 0];
    Atomics.store(words, UNFINISHED, chunks);
    Atomics.store(words, UNTAKEN, chunks * ONE_CHUNK + threads);
    this.ring();
    this.takeChunks(0);
    for (let left = chunks; left > 0; left = Atomics.load(words, UNFINISHED)) this.awaitChange(UNFINISHED, left);
    if (Atomics.load(words, FAILED)) throw new Error("A kernel of the solver failed");
  }

  private awaitChange(word: number, from: number): void {
    for (let look = 0; look < LOOKS_BEFORE_SLEEP; look++) if (Atomics.load(this.words, word) !== from) return;
    Atomics.wait(this.words, word, from);
  }

  takeChunks(thread: number): void {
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
