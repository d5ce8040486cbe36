/** The flags of network design's settings. Those that name sites or demands are resolved in `rules.ts`. */
import { type Command, Help, Option } from "commander";
import type { NetworkField } from "../shared/schema/model.js";
import { addFields, type Field, numeric, parserOf } from "./flags.js";

/** What a flag that may be repeated was given. It can be read only beside the data. */
export class Listed {
  constructor(
    readonly texts: string[],
    readonly sweeps: boolean,
  ) {}
}

/** By the name under which Commander keeps each. */
export const RULE_FLAGS = {
  capacities: {
    field: "capacities",
    flag: "--capacities <limits>",
    help: "what a center can serve of each of --demands, such as orders=500",
  },
  minLoads: { field: "minLoads", flag: "--min-loads <limits>", help: "the least that it must serve of each" },
  exclude: { field: "excludedSites", flag: "--exclude <ids>", help: "sites or groups that stay closed" },
  excludeEach: {
    field: "excludedSites",
    flag: "--exclude-each <ids>",
    help: "lose each of these sites or groups in turn, such as none,Reno,Boise",
  },
  fix: { field: "fixedAssignments", flag: "--fix <point=site>", help: "serve a point from this site; may be repeated" },
  group: {
    field: "groups",
    flag: "--group <name=ids:limits>",
    help: "how many of some sites open, such as West=Reno,Boise:min=1:max=2, or West:max=1 for a file's group; may be repeated",
  },
} as const satisfies Record<string, { field: NetworkField; flag: string; help: string }>;

export type RuleFlag = keyof typeof RULE_FLAGS;

const SWITCHES = {
  splitDemand: {
    flag: "--split-demand",
    help: "let a point be shared among centers",
    without: "serve each point from one center",
  },
  contiguous: {
    flag: "--contiguous",
    help: "keep each center's district in one piece; it needs polygons or --neighbours",
    without: "let a district be in pieces",
  },
};

const NUMBERS: Record<Exclude<NetworkField, keyof typeof SWITCHES | (typeof RULE_FLAGS)[RuleFlag]["field"]>, Field> = {
  rate: numeric("--rate <money>", "the cost of a unit of weight and distance (default: 1)"),
  minCharge: numeric("--min-charge <money>", "the least that carrying a unit of weight costs"),
  circuity: numeric("--circuity <factor>", "road length over straight length, such as 1.2"),
  moveCost: numeric("--move-cost <money>", "the cost of a unit of weight that leaves its current site"),
  budget: numeric("--budget <money>", "the most that the opening costs may add up to"),
  volumeScale: numeric("--volume-scale <factor>", "multiply every demand and weight, such as 1.1"),
};

export function addNetworkFlags(command: Command, { sweeps = false }: { sweeps?: boolean } = {}): Command {
  addFields(
    command.optionsGroup("Network design and territories (sites and points are named by id):"),
    Object.values(NUMBERS),
    sweeps,
  );
  for (const { flag, help, without } of Object.values(SWITCHES)) {
    const parse = parserOf({ flag, help, parse: (text) => text === "true" }, sweeps);
    const off = sweeps ? `${without}; give both flags to compare` : "override a file that sets it";
    command
      .addOption(new Option(flag, help).preset("true").argParser(parse))
      .addOption(new Option(flag.replace("--", "--no-"), off).preset("false").argParser(parse));
  }
  command.configureHelp({
    // Commander would show the presets, which only tell the two switches apart.
    optionDescription: (option): string =>
      option.presetArg === undefined ? new Help().optionDescription(option) : option.description,
  });
  const collect = (text: string, earlier?: Listed): Listed => new Listed([...(earlier?.texts ?? []), text], sweeps);
  for (const [name, { flag, help }] of Object.entries(RULE_FLAGS)) {
    if (sweeps || name !== "excludeEach") command.option(flag, help, collect);
  }
  return command;
}
