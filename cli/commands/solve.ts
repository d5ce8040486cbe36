import { type Command, Option } from "commander";
import type { SolveFlags } from "../actions/solve.js";
import type { SweepFlags } from "../actions/sweep.js";
import { helpFooter } from "../exit.js";
import {
  addInputFlags,
  addModelFlags,
  addOutputFlags,
  addPolygonsFlag,
  addServiceFlags,
  addSolverFlags,
  addSubmitFlags,
  addUrlFlag,
  threadsOption,
} from "../flags.js";
import { addNetworkFlags } from "../network-flags.js";

const SOLVE_EXAMPLES = [
  "siteq solve towns.csv --max-centers 4 --capacity 20 --outlier-penalty 150",
  "siteq solve towns.csv -k 4 --max-outliers 3 --out answer.csv --out map.svg",
  "siteq solve towns.csv --weight people --goal centers --max-distance 300 --min-coverage 90%",
  "siteq solve towns.csv -k 5 --require Mossmere --require Dunholt",
  "siteq solve shops.xlsx --demand pallets --sites depots.csv --time-limit 300",
  "siteq solve zones.csv --sites clinics.csv --roads city.osm.pbf -k 10 --out report.html",
  "siteq solve company.xlsx --volume-scale 1.2 --exclude Reno",
  "siteq solve request.json --json --url http://127.0.0.1:8080",
];

const SWEEP_EXAMPLES = [
  "siteq sweep towns.csv --max-centers 2..8 --outlier-penalty 10,20,40",
  "siteq sweep towns.csv -k 5 --capacity 15..30:5 --max-outliers 0,5 --out rows.csv",
  "siteq sweep towns.csv -k 4..6 --capacity 20..40:2 --reuse",
  "siteq sweep towns.csv -k 4 --cuts none --cuts linking,symmetry",
  "siteq sweep company.xlsx --volume-scale 1,1.2 --exclude-each none,Reno,Boise",
  "siteq sweep towns.csv -k 2..20 --url http://127.0.0.1:8080 --detach",
];

const BATCH_EXAMPLES = [
  "siteq batch stops.csv --group-by day -k 3 --out answers.csv",
  "siteq batch shops.csv --group-by region --sites depots.csv --demand pallets --out answers.xlsx",
  "siteq batch regions/*.csv -k 5 --time-limit 10 --out answers.csv",
  "siteq batch stops.csv --group-by region,day -k 3 --url http://127.0.0.1:8080 --detach",
];

export function registerSolve(program: Command): void {
  const command = program
    .command("solve")
    .summary("solve one problem")
    .description(
      "Solve one problem, on a service if one is named and directly if not. Ctrl-C keeps the best solution.",
    );
  addSolverFlags(addModelFlags(command));
  command.addOption(threadsOption("the cores for a direct solve (default: all)"));
  addNetworkFlags(addInputFlags(command));
  addOutputFlags(command, {
    json: "print only the result, as JSON",
    csv: "print each point's center, as CSV",
    out: "write an .html report, or a .csv, .xlsx, .geojson, .gpkg, .json or .svg file; may be repeated",
  });
  addPolygonsFlag(command);
  command.addOption(new Option("--verbose", "show the solver's log").conflicts("detach"));
  addSubmitFlags(addUrlFlag(command, "the service to use; without one, no Redis is needed"))
    .addHelpText("after", helpFooter(SOLVE_EXAMPLES, ["infeasible", "noSolution", "service", "interrupted"]))
    .action(async (file: string | undefined, flags: SolveFlags) => {
      // The solver process starts while this one loads the readers and reads the file.
      if (!flags.url) (await import("../../solver/pool/ahead.js")).startAhead();
      process.exitCode = await (await import("../actions/solve.js")).solve(file, flags);
    });
}

export function registerSweep(program: Command): void {
  const command = program
    .command("sweep")
    .summary("solve a grid of settings, and compare them")
    .description(
      "Solve every combination of the values given. A model or solver flag takes a list (10,20,40) or a range " +
        "(2..8, or 5..50:5 with a step). So does a part of one, as in --capacities orders=400,500, " +
        "--fix Denver=Reno,Boise or --group West:max=1..3. Repeat --required-sites, --cuts or --branch-priority " +
        "for each value. The last flag varies " +
        "fastest. A JSON file may hold a whole batch request. Ctrl-C cancels, and shows what has ended.",
    );
  addSolverFlags(addModelFlags(command, { sweeps: true }), { sweeps: true });
  command.option("--reuse", "start each job from what the ended jobs found; answers then vary within the gap");
  addNetworkFlags(addInputFlags(command), { sweeps: true });
  addOutputFlags(command, {
    json: "print the rows as JSON",
    csv: "print the rows as CSV",
    out: "write an .html report, or the rows to a .csv, .xlsx or .json file; may be repeated",
  });
  addSubmitFlags(addServiceFlags(command))
    .addHelpText("after", helpFooter(SWEEP_EXAMPLES, ["service", "interrupted"]))
    .action(async (file: string | undefined, flags: SweepFlags) => {
      process.exitCode = await (await import("../actions/sweep.js")).sweep(file, flags);
    });
}

export function registerBatch(program: Command): void {
  const command = program
    .command("batch")
    .summary("solve many files, or each group of a table's rows")
    .description(
      "Solve one problem for each file, or for each value of a column, with the same settings. A bad row or file " +
        "fails only its own problem. After Ctrl-C or any other break, the same command goes on where it stopped.",
    )
    .optionsGroup("Problems:")
    .option("--group-by <columns>", "one problem for each value; sites that have the column are grouped too");
  addSolverFlags(addModelFlags(command));
  addNetworkFlags(addInputFlags(command, ["<files...>", "files of points, in any format that solve reads"]));
  addOutputFlags(command, {
    json: "print a row for each problem, as JSON",
    csv: "print every point's center, as CSV",
    out: "write every point's center to a .csv, .xlsx or .geojson file, whole results to .ndjson, a row for each problem to .json, or an .html report; may be repeated",
  });
  addSubmitFlags(addServiceFlags(command))
    .addHelpText("after", helpFooter(BATCH_EXAMPLES, ["service", "interrupted"]))
    .action(async (files: string[], flags: SweepFlags) => {
      process.exitCode = await (await import("../batch/action.js")).batch(files, flags);
    });
}
