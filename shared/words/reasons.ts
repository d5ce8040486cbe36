/** A result's `reason` as people read it. The result itself has plain numbers, which a program can take. */

/** A quotation and a list of indexes match too, so that they are passed over. */
const NUMBERS = /"(?:[^"\\]|\\.)*"|\(index [^)]*\)|(?<![\w.,])(to )?(\d{4,})(?![\de]|,\d)/g;
const DISTANCES =
  /"(?:[^"\\]|\\.)*"|\b(maxDistance (?:to )?|further apart than |a distance of )\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?/g;

const FLAGS: Record<string, string> = {
  "in data.neighbours": "with --link",
  "model.contiguous": "--contiguous",
};

/** Puts the fields of territories in the command's terms. */
export function inFlagTerms(message: string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"|in data\.neighbours|model\.contiguous/g, (found) => FLAGS[found] ?? found);
}

/** Gives distances their unit and groups digits. With `forFlags`, a value to set stays whole, as a comma makes a list. */
export function readableReason(reason: string, unit?: string | null, { forFlags = false } = {}): string {
  return (forFlags ? inFlagTerms(reason) : reason)
    .replace(NUMBERS, (found, to: string = "", digits?: string) =>
      !digits || (to && forFlags) ? found : to + BigInt(digits).toLocaleString("en-US"),
    )
    .replace(DISTANCES, (found, lead?: string) => (lead && unit ? `${found} ${unit}` : found));
}

/** The causes without the advice, for a job that the reader did not set up and cannot change. */
export function causesIn(reason: string): string {
  const advice = /"(?:[^"\\]|\\.)*"|(\. To clear (?:all of )?this, |: (?:raise|lower|set|loosen|exclude|fix) |: \.)/g;
  const start = [...reason.matchAll(advice)].find(([, found]) => found)?.index;
  return start === undefined ? reason : `${reason.slice(0, start)}.`;
}
