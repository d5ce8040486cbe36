/**
 * Everything that the commands write. Answers go to standard output, and all else to standard error. Names and labels
 * come from files and from other people, so characters that a terminal would obey are shown as escapes.
 */

/** Control characters, and the marks that reverse the direction of text. */
const OBEYED = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const CLEAR_LINE = "\r\x1b[2K";
const REDRAW_MS = 100;
/** Where a line cannot be redrawn, as in a file or a CI log, a new one is written this often. */
const LOG_LINE_MS = 10_000;

let statusShown = false;
const warned = new Set<string>();

// A reader such as `head` may exit early, and a terminal may close. The command must still stop cleanly.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
  });
}

/** Escapes the control characters that are not in `kept`. The escapes are valid in JSON, so JSON keeps its meaning. */
function harmless(text: string, kept: string): string {
  return text.replace(OBEYED, (found) =>
    kept.includes(found) ? found : `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A user's text with all control characters escaped, line ends included. */
export function inline(text: string | number): string {
  return harmless(String(text), "");
}

function clearStatus(): void {
  if (statusShown) process.stderr.write(CLEAR_LINE);
  statusShown = false;
}

/** Writes an answer, and a line end. */
export function print(text: string): void {
  clearStatus();
  process.stdout.write(`${harmless(text, "\n")}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

/** Writes a file's content: exactly, unless a terminal is reading. */
export function printFile(content: string): void {
  if (process.stdout.isTTY) print(content.replaceAll("\r\n", "\n").trimEnd());
  else process.stdout.write(content);
}

/** Writes a remark for the person at the terminal. A warning is written once. */
export function say(text: string): void {
  // A result repeats the warnings that were given while its files were read.
  const warning = /^warning: (.*)/is.exec(text)?.[1];
  if (warning && warned.has(warning)) return;
  if (warning) warned.add(warning);
  clearStatus();
  process.stderr.write(`${harmless(text, "\n")}\n`);
}

/** Shows `describe()` on a line that is redrawn while `work` runs. */
export async function withStatus<Value>(describe: () => string, work: () => Promise<Value>): Promise<Value> {
  const live = process.stderr.isTTY && process.env.TERM !== "dumb";
  const redraw = (): void => {
    process.stderr.write(CLEAR_LINE + inline(describe()).slice(0, (process.stderr.columns || 80) - 1));
    statusShown = true;
  };
  const timer = live ? setInterval(redraw, REDRAW_MS) : setInterval(() => say(describe()), LOG_LINE_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    clearStatus();
  }
}
