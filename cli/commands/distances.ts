import { Command, InvalidArgumentError } from "commander";
import type { DistancesFlags } from "../actions/distances.js";
import { helpFooter } from "../exit.js";
import { addUntrackedInputFlags, parseNumber } from "../flags.js";
import { trackRepeats } from "../repeats.js";

const EXAMPLES = [
  "siteq distances zones.csv --sites clinics.csv --roads city.osm.pbf --out minutes.csv",
  "siteq distances zones.csv --roads city.osm.pbf --travel foot --max-distance 15 --out walks.csv",
  "siteq distances shops.csv --sites depots.csv --roads streets.shp --unit km --out km.csv",
];

/** The input flags that say where the places and the roads are, and what the places are called. */
const OF_PLACES =
  /^--(?:(?:site-)?(?:coords|lat|lon|id|sheet|header)|(?:site-)?location.*|road.*|sites|site-grid|travel|unit|axes|encoding|decimal|skip-incomplete|strict)$/;

function parseLimit(text: string): number {
  if (parseNumber(text) >= 0) return Number(text);
  throw new InvalidArgumentError("It must be 0 or more.");
}

export function registerDistances(program: Command): void {
  const command = program
    .command("distances")
    .summary("write the distances along roads")
    .description(
      "Write the distance along the roads from each site to each point, as the table point,site,distance, which " +
        "--costs reads. A pair with no way between its places has no row.",
    )
    .argument("<file>", "the points, in any format that solve reads; - for standard input");
  for (const option of addUntrackedInputFlags(new Command()).options) {
    if (OF_PLACES.test(option.long ?? "")) command.addOption(option);
  }
  command
    .optionsGroup("Output:")
    .option("--max-distance <distance>", "end each search here, and leave out the pairs that are farther", parseLimit)
    .option("-o, --out <file>", "write a .csv file (default: standard output)");
  trackRepeats(command)
    .addHelpText("after", helpFooter(EXAMPLES))
    .action(async (file: string, flags: DistancesFlags) => {
      const known = command.options.map(({ long }) => long ?? "");
      process.exitCode = await (await import("../actions/distances.js")).distances(file, flags, known);
    });
}
