const HEAD_LINES = 1000;
const TAIL_LINES = 100;
const LINE_CHARACTERS = 2000;

/** Bounds a log. It passes on the first lines as they come and the last lines on `close`, and counts those between. */
export class BoundedLog {
  private lines: number = 0;
  private readonly tail: string[] = [];

  constructor(private readonly write: (line: string) => void = () => {}) {}

  add(line: string): void {
    const text = line.slice(0, LINE_CHARACTERS);
    if (++this.lines <= HEAD_LINES) this.write(text);
    else if (this.tail.push(text) > TAIL_LINES) this.tail.shift();
  }

  close(): void {
    const skipped = this.lines - HEAD_LINES - TAIL_LINES;
    if (skipped > 0) this.write(`… ${skipped} lines left out`);
    for (const line of this.tail) this.write(line);
  }
}
