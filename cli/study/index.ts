import { type Command, Option } from "commander";
import { helpFooter } from "../exit.js";
import { addInputFlags, addModelFlags, addOutputFlags, addServiceFlags, addSolverFlags } from "../flags.js";
import { addNetworkFlags } from "../network-flags.js";
import type { StudyFlags } from "./action.js";

const EXAMPLES = [
  "siteq study towns.csv -k 4 --capacity 20 --outlier-penalty 150 --time-limit 10",
  "siteq study request.json --out gaps.svg --out study.csv",
  "siteq study request.json --node-limit 5000 --markdown --url http://127.0.0.1:8080",
];

export function registerStudy(program: Command): void {
  const command = program
    .command("study")
    .summary("compare branching orders and cuts on one problem")
    .description(
      "Solve one problem eleven ways, as one batch: by method branch in three orders with no cuts, with each cut " +
        "alone, with the valid cuts together and with those and indexOrder, and by method auto. The limits apply to " +
        "each run. Ctrl-C cancels, and shows how far each run came.",
    );
  addSolverFlags(addModelFlags(command), { only: ["timeLimit", "gap", "nodeLimit", "seed", "warmStart"] });
  addNetworkFlags(addInputFlags(command));
  addOutputFlags(command, {
    json: "print the runs as JSON, each with its gap against time",
    csv: "print the table as CSV",
    out: "write the table to a .csv, .md or .json file, or draw gap against time in an .svg; may be repeated",
  });
  command.addOption(new Option("--markdown", "print the table as Markdown").conflicts(["json", "csv"]));
  addServiceFlags(command)
    .addHelpText("after", helpFooter(EXAMPLES, ["infeasible", "noSolution", "service", "interrupted"]))
    .action(async (file: string | undefined, flags: StudyFlags) => {
      process.exitCode = await (await import("./action.js")).study(file, flags);
    });
}
