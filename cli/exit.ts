/** Exit codes are part of the public surface: scripts branch on them. */
export const EXIT = {
  ok: 0,
  failed: 1,
  badInput: 2,
  infeasible: 3,
  noSolution: 4,
  service: 5,
  interrupted: 130,
} as const;

type Exit = keyof typeof EXIT;

const MEANINGS: Record<Exit, string> = {
  ok: "success",
  failed: "the work failed, or was cancelled",
  badInput: "bad flags, settings or input",
  infeasible: "the problem is proven infeasible",
  noSolution: "no solution has been found, and one may exist",
  service: "the service cannot be reached, is too busy, or refuses the key",
  interrupted: "stopped by Ctrl-C",
};

/** The end of a command's `--help`. Codes 0, 1 and 2 apply to every command. */
export function helpFooter(examples: string[], exits: Exit[] = []): string {
  const codes = (["ok", "failed", "badInput", ...exits] as const).map(
    (exit) => `${String(EXIT[exit]).padEnd(5)}${MEANINGS[exit]}`,
  );
  const section = (title: string, lines: string[]): string => [`\n${title}:`, ...lines].join("\n  ");
  return `${section("Examples", examples)}\n${section("Exit codes", codes)}`;
}
