import type { Command } from "commander";
import type { DetachedFlags } from "../actions/detached.js";
import { helpFooter } from "../exit.js";
import { addOutputFlags, addPolygonsFlag, addUrlFlag } from "../flags.js";

const ID_HELP = "a job's or a batch's id, as --detach printed it";
const OUTPUT_HELP = {
  json: "print a job's result or a batch's rows as JSON",
  csv: "print each point's center or a batch's rows as CSV",
  out: "write an .html, .csv, .xlsx or .json file, or for a job .geojson, .gpkg or .svg; may be repeated",
};

function addResultFlags(command: Command): Command {
  return addPolygonsFlag(addOutputFlags(command, OUTPUT_HELP))
    .option("--keep-columns", "carry the input's columns; the default for a job that was submitted with this flag")
    .option("--points", "for a batch, make --csv and a .csv file a table of every point's center");
}

function finish(command: Command, name: "status" | "watch" | "cancel" | "retry" | "results", footer: string): void {
  addUrlFlag(command, "the service (default: http://127.0.0.1:8080)")
    .addHelpText("after", footer)
    .action(async (id: string, flags: DetachedFlags) => {
      process.exitCode = await (await import("../actions/detached.js"))[name](id, flags);
    });
}

export function registerDetached(program: Command): void {
  const status = program
    .command("status")
    .summary("show how far a job or batch is, or the queue")
    .description("Show how far a job or batch is. With no id, show the queue and the latest work.")
    .argument("[id]", ID_HELP)
    .option("--json", "print it as JSON");
  finish(status, "status", helpFooter(["siteq status", "siteq status $ID --json"], ["service"]));

  const watch = program
    .command("watch")
    .summary("follow a job or batch, then show its results")
    .description("Follow a job or batch to its end, then show its results. Ctrl-C leaves the work running.")
    .argument("<id>", ID_HELP);
  finish(
    addResultFlags(watch),
    "watch",
    helpFooter(
      ["siteq watch $ID", "siteq watch $ID --out rows.csv", "siteq watch $ID --points --out answers.csv"],
      ["infeasible", "noSolution", "service", "interrupted"],
    ),
  );

  const cancel = program
    .command("cancel")
    .summary("stop a job or batch")
    .description("Stop a job or batch. A running job keeps its best solution.")
    .argument("<id>", ID_HELP)
    .option("--json", "print the job or batch as JSON");
  finish(cancel, "cancel", helpFooter(["siteq cancel $ID"], ["service"]));

  const retry = program
    .command("retry")
    .summary("run a failed job again")
    .description("Run a failed job again, or all the failed jobs of a batch. An invalid job cannot be run.")
    .argument("<id>", ID_HELP)
    .option("--json", "print the job or batch as JSON");
  finish(retry, "retry", helpFooter(["siteq retry $ID && siteq watch $ID"], ["service"]));

  const results = program
    .command("results")
    .summary("show or save the results so far")
    .description("Show or save a job's best solution or a batch's rows, without waiting.")
    .argument("<id>", ID_HELP);
  finish(
    addResultFlags(results),
    "results",
    helpFooter(["siteq results $ID", "siteq results $ID --out map.svg"], ["infeasible", "noSolution", "service"]),
  );
}
