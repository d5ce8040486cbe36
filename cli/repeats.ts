/** A repeated flag keeps its last value. If an earlier one named another column, sheet or file, that draws a warning. */
import type { Command } from "commander";
import type { FileReport } from "../formats/read/index.js";
import { keyOf, quote } from "../formats/read/words.js";

export interface Repeat {
  flag: string;
  /** What the flag names: the word in its `<…>`. */
  names: string;
  earlier: string;
  last: string;
}

const NAMING = /<(columns?|sheet|file)>/;

/** Has each such flag of `command` list its overridden values in the option `repeats`. */
export function trackRepeats(command: Command): Command {
  for (const option of command.options) {
    const names = NAMING.exec(option.flags)?.[1];
    if (!names || option.parseArg) continue;
    const flag = option.long ?? option.flags;
    option.argParser((last: string, earlier: string | undefined): string => {
      if (earlier === undefined) return last;
      const repeats: Repeat[] = [...(command.getOptionValue("repeats") ?? []), { flag, names, earlier, last }];
      command.setOptionValue(
        "repeats",
        repeats.map((own) => (own.flag === flag ? { ...own, last } : own)),
      );
      return last;
    });
  }
  return command;
}

/** Two spellings of one column, or its name and its number, come out alike. */
function spelled(value: string, { flag, names }: Repeat, report: FileReport): string {
  if (names === "file") return value;
  const isPlaces = names !== "sheet" && !/^--(?:cost|location)-/.test(flag);
  const columns = (isPlaces && (flag.startsWith("--site-") ? report.sites : report)?.columns) || [];
  const own = (name: string): string => keyOf(columns.includes(name) ? name : (columns[Number(name) - 1] ?? name));
  return value.split(",").map(own).join();
}

export function repeatWarnings(repeats: Repeat[], report: FileReport): string[] {
  const warnings = repeats.flatMap((repeat) => {
    const { flag, names, earlier, last } = repeat;
    const namedNothing = names.startsWith("column") && (earlier === "" || earlier === "none");
    if (namedNothing || spelled(earlier, repeat, report) === spelled(last, repeat, report)) return [];
    const fix = names === "columns" ? "Give it once, with commas between the columns." : "Give it once.";
    return [`${quote(earlier)} is not used, as ${flag} is repeated and keeps its last value, ${quote(last)}. ${fix}`];
  });
  return [...new Set(warnings)];
}
