import type { Command } from "commander";
import type { CompareFlags } from "../actions/compare.js";
import { helpFooter } from "../exit.js";
import { addInputFlags, addOutputFlags, addUrlFlag } from "../flags.js";

const EXAMPLES = [
  "siteq compare $BEFORE $AFTER --out change.html",
  "siteq compare three.json five.json",
  "siteq compare three.json five.json towns.csv --weight pallets --out change.html",
];

export function registerCompare(program: Command): void {
  const command = program
    .command("compare")
    .summary("show what differs between two results")
    .description(
      "Show what differs from A to B: the settings, the figures, the centers, and the points that moved. A result " +
        "file holds no places, so for maps and for the points' names, add the file that was solved, with its flags.",
    )
    .argument("<a>", "a job's id, or a file with a result or a job as JSON")
    .argument("<b>", "the same");
  addOutputFlags(command, {
    json: "print the whole comparison as JSON",
    out: "write an .html report with both maps, or a .json file; may be repeated",
  });
  addInputFlags(addUrlFlag(command, "the service that has the jobs (default: http://127.0.0.1:8080)"))
    .addHelpText("after", helpFooter(EXAMPLES, ["service"]))
    .action(async (a: string, b: string, file: string | undefined, flags: CompareFlags) => {
      process.exitCode = await (await import("../actions/compare.js")).compare([a, b], file, flags);
    });
}
