/**
 * Routes between nodes of an OpenStreetMap file, beside those of Routino. Routino routes twice: on a copy that has only
 * what siteq's rules leave open, which tests the search, and on the file itself, which tests the rules.
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median, quantile } from "d3-array";
import Flatbush from "flatbush";
import { openRoads, type Travel } from "../../formats/read/roads/index.js";
import type { Tags } from "../../formats/read/roads/osm/elements.js";
import { pbfScan } from "../../formats/read/roads/osm/pbf.js";
import { isBarrier, roadRules } from "../../formats/read/roads/osm/profiles.js";
import { metresBetween } from "../../formats/read/roads/space.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import { Random } from "../../solver/support/random.js";
import { type OsmNode, type OsmWay, writePbf } from "./write-pbf.js";

/** The router that maps its database into memory crashes on some extracts, so the slim one is used. */
const ROUTER = "routino-router-slim";
const TRANSPORTS: Record<Travel, string> = { car: "motorcar", bike: "bicycle", foot: "foot" };
const HIGHWAYS =
  "motorway trunk primary secondary tertiary unclassified residential service track cycleway path steps ferry";
/** Routino's own profiles prefer some roads to others, so that its shortest route is not the shortest. */
const NO_PREFERENCES = [
  ...HIGHWAYS.split(" ").flatMap((highway) => [`--highway-${highway}=100`, `--speed-${highway}=10`]),
  ..."paved multilane bridge tunnel footroute bicycleroute".split(" ").map((property) => `--property-${property}=50`),
  "--shortest",
];
const RULE_KEYS =
  /^(?:highway|access|vehicle|motor_vehicle|motorcar|bicycle|foot|oneway.*|cycleway.*|junction|barrier|area)$/;
/** Routino works on a sphere and in whole metres, so of two nearly equal routes it may take the other. */
const SAME = 0.005;

interface Route {
  nodes: OsmNode[];
  minutes: number;
}

const metresOf = (nodes: OsmNode[]): number =>
  nodes.slice(1).reduce((sum, to, at) => sum + metresBetween(nodes[at].lon, nodes[at].lat, to.lon, to.lat), 0);

/** An extract's nodes and ways, with a database of Routino for it and one for its open roads. */
class Extract {
  readonly nodes = new Map<number, OsmNode>();
  readonly ways: OsmWay[] = [];
  /** The steps, as "from to", that siteq's rules leave open. */
  private readonly open = new Set<string>();
  private readonly tagsOfStep = new Map<string, OsmWay["tags"]>();
  private readonly index: Flatbush;
  private readonly indexed: OsmNode[];

  constructor(
    path: string,
    private readonly travel: Travel,
    private readonly folder: string,
  ) {
    const roadOf = roadRules(travel);
    const barriers = new Set<number>();
    pbfScan(
      readFileSync(path),
      DEFAULT_LIMITS,
    )({
      node: (id: number, lon: number, lat: number, tags: Tags = new Map()): void => {
        this.nodes.set(id, { id, lon, lat, tags: Object.fromEntries(tags) });
        if (isBarrier(tags, travel)) barriers.add(id);
      },
      way: (nodes: number[], tags: Tags): void => {
        if (!tags.has("highway") && !tags.has("route")) return;
        this.ways.push({ nodes, tags: Object.fromEntries(tags) });
        const speeds = roadOf(tags)?.speeds ?? [0, 0];
        for (let at = 1; at < nodes.length; at++) {
          const step = [nodes[at - 1], nodes[at]];
          for (const [side, key] of [step.join(" "), step.toReversed().join(" ")].entries()) {
            this.tagsOfStep.set(key, this.ways[this.ways.length - 1].tags);
            if (speeds[side] > 0 && step.every((id) => this.nodes.has(id) && !barriers.has(id))) this.open.add(key);
          }
        }
      },
    });
    this.indexed = [...new Set(this.ways.flatMap(({ nodes }) => nodes))].flatMap((id) => this.nodes.get(id) ?? []);
    this.index = new Flatbush(this.indexed.length);
    for (const { lon, lat } of this.indexed) this.index.add(lon, lat);
    this.index.finish();
    const steps = [...this.open].flatMap((key): OsmWay[] => {
      const [from, to] = key.split(" ").map(Number);
      const isBoth = this.open.has(`${to} ${from}`);
      return isBoth && from > to
        ? []
        : [{ nodes: [from, to], tags: { highway: "residential", oneway: isBoth ? "no" : "yes" } }];
    });
    writeFileSync(
      join(folder, "open.pbf"),
      writePbf(
        this.indexed.map(({ id, lon, lat }) => ({ id, lon, lat })),
        steps,
      ),
    );
    for (const [prefix, file] of [
      ["open", join(folder, "open.pbf")],
      ["own", path],
    ]) {
      const built = spawnSync("planetsplitter", [`--dir=${folder}`, `--prefix=${prefix}`, "--prune-none", file]);
      if (built.status !== 0) throw new Error(`planetsplitter failed: ${built.stderr}`);
    }
  }

  route(
    prefix: "open" | "own",
    from: OsmNode,
    to: OsmNode,
    flags: string[] = [...NO_PREFERENCES, "--turns=0"],
  ): Route | undefined {
    const ends = [from, to].flatMap(({ lon, lat }, at) => [`--lon${at + 1}=${lon}`, `--lat${at + 1}=${lat}`]);
    const common = [
      `--dir=${this.folder}`,
      `--prefix=${prefix}`,
      `--profile=${TRANSPORTS[this.travel]}`,
      "--exact-nodes-only",
    ];
    const oneway = prefix === "open" ? ["--oneway=1"] : [];
    const output = ["--quiet", "--output-text-all", "--output-stdout"];
    const { status, stdout } = spawnSync(ROUTER, [...common, ...flags, ...oneway, ...output, ...ends], {
      encoding: "utf8",
    });
    const rows = stdout
      .split("\n")
      .filter((line) => line && !line.startsWith("#"))
      .map((line) => line.split("\t"));
    if (status !== 0 || rows.length === 0) return undefined;
    const nodes = rows.map(([lat, lon]) => this.indexed[this.index.neighbors(Number(lon), Number(lat), 1)[0]]);
    // Routino moves an end that is on a road which it may not use.
    const isExact = nodes[0] === from && nodes.at(-1) === to;
    return isExact ? { nodes, minutes: Number(rows[rows.length - 1][7]) } : undefined;
  }

  /** The tags at the first step of Routino's route that siteq closes. */
  closedBySiteq({ nodes }: Route): string {
    const at = nodes.findIndex((node, step) => step > 0 && !this.open.has(`${nodes[step - 1].id} ${node.id}`));
    return at < 0 ? "no step found" : this.describe(nodes[at - 1], nodes[at]);
  }

  /** The tags at the first step of siteq's route that Routino closes, which is where its own way from the start grows longer. */
  closedByRoutino({ nodes }: Route): string {
    let [low, high] = [0, nodes.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      const own = this.route("own", nodes[0], nodes[middle]);
      if (own && metresOf(own.nodes) < metresOf(nodes.slice(0, middle + 1)) + 10) low = middle;
      else high = middle;
    }
    return this.describe(nodes[low], nodes[high]);
  }

  private describe(from: OsmNode, to: OsmNode): string {
    const barrier = [from, to].find(({ tags }) => tags?.barrier)?.tags;
    const tags = Object.entries(barrier ?? this.tagsOfStep.get(`${from.id} ${to.id}`) ?? {});
    return tags
      .filter(([key]) => RULE_KEYS.test(key))
      .map((tag) => tag.join("="))
      .sort()
      .join(" ");
  }
}

async function compare(path: string, travel: Travel, count: number, folder: string): Promise<string[]> {
  const extract = new Extract(path, travel, folder);
  const random = new Random(1);
  const streets = extract.ways.filter(({ tags }) => tags.highway === "residential");
  const draw = (): OsmNode => extract.nodes.get(random.pick(random.pick(streets).nodes)) ?? draw();
  const bytes = readFileSync(path);
  const [lengths, times] = await Promise.all([
    openRoads({ bytes }, { travel, unit: "km" }),
    openRoads({ bytes }, { travel }),
  ]);
  const [search, rules, turns, minutes]: number[][] = [[], [], [], []];
  const causes = new Map<string, number>();
  let drawn = 0;
  for (; search.length < count && drawn < 3 * count; drawn++) {
    const [from, to] = [draw(), draw()];
    // An end may be on a private road or an island, where the two programs would start from different spots.
    const [open, own] = [extract.route("open", from, to), extract.route("own", from, to)];
    if (!open || !own || from === to) continue;
    const data = { sites: [{ lat: from.lat, lon: from.lon }], points: [{ lat: to.lat, lon: to.lon }] };
    const [km, time] = [lengths, times].map((roads) => roads.table(data).data.costs?.[0][0] ?? Infinity);
    const ratio = (1000 * km) / metresOf(own.nodes);
    search.push(Math.abs((1000 * km) / metresOf(open.nodes) - 1));
    rules.push(ratio);
    turns.push(metresOf((extract.route("own", from, to, NO_PREFERENCES) ?? own).nodes) / metresOf(own.nodes));
    minutes.push(time / (extract.route("own", from, to, ["--quickest"])?.minutes ?? Number.NaN));
    if (Math.abs(ratio - 1) <= SAME) continue;
    const cause =
      ratio > 1 ? `siteq | \`${extract.closedBySiteq(own)}\`` : `Routino | \`${extract.closedByRoutino(open)}\``;
    causes.set(cause, (causes.get(cause) ?? 0) + 1);
  }
  const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
  const cells = [
    travel,
    `${search.length} of ${drawn}`,
    percent(Math.max(...search)),
    rules.filter((ratio) => Math.abs(ratio - 1) <= SAME).length,
    `${percent(Math.min(...rules) - 1)} to ${percent(Math.max(...rules) - 1)}`,
    turns.filter((ratio) => ratio > 1 + SAME).length,
    `${median(minutes)?.toFixed(2)} (${[0.05, 0.95].map((share) => quantile(minutes, share)?.toFixed(2)).join(" to ")})`,
  ];
  console.log(`| ${cells.join(" | ")} |`);
  return [...causes].sort((a, b) => b[1] - a[1]).map(([cause, routes]) => `| ${travel} | ${cause} | ${routes} |`);
}

export async function compareWithRoutino(path: string, count: number): Promise<void> {
  if (spawnSync(ROUTER, ["--version"]).error) return console.log("There is no peer. Install Routino.");
  const folder = mkdtempSync(join(tmpdir(), "siteq-routino-"));
  const causes: string[] = [];
  console.log(
    "| Travel | Routes | Greatest difference, same rules | Same length, own rules | Range | Longer with turn restrictions | Minutes over Routino's |",
  );
  console.log(`| --- |${" ---: |".repeat(6)}`);
  try {
    for (const travel of ["car", "bike", "foot"] as const) causes.push(...(await compare(path, travel, count, folder)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  console.log(["", "| Travel | Closed by | Tags | Routes |", "| --- | --- | --- | ---: |", ...causes].join("\n"));
}
