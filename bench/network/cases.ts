import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Case, LoadedCase } from "../solver/case.js";
import { readInstance } from "../solver/formats.js";
import { FAMILIES, networkOf } from "./families.js";

/** The optima that Beasley's OR-Library gives, with split demand. */
const WAREHOUSES = {
  cap63: 1_014_062.05,
  cap64: 1_045_650.25,
  cap93: 896_617.538,
  cap122: 852_524.625,
  cap124: 946_051.325,
  capa_8000: 19_240_822.449,
  capb_6000: 13_361_927.449,
  capc_6500: 11_518_743.744,
};

/** Points and sites. */
const SIZES = [
  [300, 36],
  [1000, 75],
  [3000, 120],
];

function publicCases(dataDir: string): Case[] {
  const read = (...path: string[]): string => readFileSync(join(dataDir, ...path), "utf8");
  const warehouses = Object.entries(WAREHOUSES).map(([name, published]): Case => {
    const load = (): LoadedCase => {
      const { data, model } = readInstance(join(dataDir, "cap", name), "sscflp", 0, 0);
      return { data, model: { ...model, splitDemand: true } };
    };
    return { name, group: "warehouses", published, isOptimum: true, load };
  });
  const cities = ["none", "large", "all"].map((split): Case => {
    const name = `us-split-${split}`;
    return { name, group: "cities", load: (): LoadedCase => JSON.parse(read("network", `${name}.json`)) };
  });
  return [...warehouses, ...cities];
}

export function networkCases(dataDir?: string): Case[] {
  const drawn = Object.keys(FAMILIES).flatMap((family, at) =>
    SIZES.map(
      ([points, sites], size): Case => ({
        name: `${family}, ${points} points`,
        group: "families",
        quick: size === 0,
        load: (): LoadedCase => networkOf(family, points, sites, 10 * at + size + 1),
      }),
    ),
  );
  const large = ["split demand", "mixed"].map(
    (family): Case => ({
      name: `${family}, 100,000 points`,
      group: "large",
      load: (): LoadedCase => networkOf(family, 100_000, 501, 1),
    }),
  );
  return [...(dataDir ? publicCases(dataDir) : []), ...drawn, ...large];
}
