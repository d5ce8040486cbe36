/** Every flag and every parameter of an upload has a row here. With any input it has its effect, or says that it has none. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { readUpload } from "../../api/body/upload.js";
import { uploadQuery } from "../../api/routes/datasets.js";
import { registerCompare } from "../../cli/commands/compare.js";
import { registerDistances } from "../../cli/commands/distances.js";
import { registerBatch, registerSolve, registerSweep } from "../../cli/commands/solve.js";
import { registerVerify } from "../../cli/commands/verify.js";
import { addInputFlags, addModelFlags, addSolverFlags, addSubmitFlags } from "../../cli/flags.js";
import { addNetworkFlags } from "../../cli/network-flags.js";
import { buildRequest } from "../../cli/request.js";
import { registerStudy } from "../../cli/study/index.js";
import { InputError } from "../../shared/errors.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import type { Data } from "../../shared/schema/data.js";
import { parseTask } from "../../shared/validate/task.js";
import { FILES, INPUTS, type Input, WITH_LOCATIONS, WITH_ROADS } from "./given-inputs.js";

/** Two values that must not give the same. `true` is a switch, and a missing value leaves the flag out. */
type Values = [string | true, string?];

/** The flags about files, each with its parameter in an upload, and any other choices that it needs beside it. */
const CHOICES: Record<string, [parameter: string, values: Values, beside?: Record<string, string>]> = {
  "--coords": ["coords", ["p,q", "q,p"]],
  "--lat": ["lat", ["p", "q"], { "--lon": "lon" }],
  "--lon": ["lon", ["p", "q"], { "--lat": "lat" }],
  "--axes": ["axes", ["lat,lon", "lon,lat"]],
  "--id": ["id", ["tag"]],
  "--demand": ["demand", ["p", "q"]],
  "--weight": ["weight", ["p", "q"]],
  "--metric": ["metric", ["manhattan"]],
  "--unit": ["unit", ["mi"]],
  "--sheet": ["sheet", ["One", "Two"]],
  "--encoding": ["encoding", ["utf-8", "utf-16le"]],
  "--decimal": ["decimal", [".", ","]],
  "--header": ["header", ["yes", "no"]],
  "--skip-incomplete": ["skipIncomplete", [true]],
  "--keep-columns": ["keepColumns", [true]],
  "--site-coords": ["sites.coords", ["p,q", "q,p"], { "--coords": "p,q" }],
  "--site-lat": ["sites.lat", ["p", "q"], { "--site-lon": "lon" }],
  "--site-lon": ["sites.lon", ["p", "q"], { "--site-lat": "lat" }],
  "--site-id": ["sites.id", ["tag"]],
  "--site-capacity": ["sites.capacity", ["p", "q"]],
  "--site-min-load": ["sites.minLoad", ["p", "q"]],
  "--site-opening-cost": ["sites.openingCost", ["p", "q"]],
  "--site-required": ["sites.required", ["keep"]],
  "--site-sheet": ["sites.sheet", ["One", "Two"]],
  "--site-header": ["sites.header", ["yes", "no"]],
  "--demands": ["demands", ["p", "q"]],
  "--split": ["split", ["keep"]],
  "--current-site": ["currentSite", ["home"]],
  "--fixed-site": ["fixedSite", ["home"]],
  "--neighbours": ["neighbours", ["next", "home"]],
  "--link": ["link", ["B=C"], { "--neighbours": "next" }],
  "--site-capacities": ["sites.capacities", ["p=p", "p=q"], { "--demands": "p" }],
  "--site-min-loads": ["sites.minLoads", ["p=p", "p=q"], { "--demands": "p" }],
  "--site-unit-cost": ["sites.unitCost", ["p", "q"]],
  "--site-closing-cost": ["sites.closingCost", ["p", "q"]],
  "--site-excluded": ["sites.excluded", ["keep"]],
  "--site-groups": ["sites.groups", ["tag:max=1", "tag:min=1"]],
  "--settings-sheet": ["settingsSheet", ["Rates"]],
  "--groups-sheet": ["groupsSheet", ["Bands"]],
  "--cost-point": ["costPoint", ["from", "p"]],
  "--cost-site": ["costSite", ["to", "toll"]],
  "--cost-column": ["costColumn", ["cost", "toll"]],
  "--cost-rows": ["costRows", ["points", "sites"]],
  "--cost-values": ["costValues", ["distances", "covers"]],
  "--cost-sheet": ["costs.sheet", ["One", "Two"]],
  "--cost-header": ["costs.header", ["yes", "no"]],
  "--site-grid": ["siteGrid", ["100", "200"]],
  "--travel": ["travel", ["foot"]],
  "--road-sheet": ["roads.sheet", ["One", "Two"]],
  "--road-header": ["roads.header", ["yes", "no"]],
  "--location-key": ["locationKey", ["other=tag"]],
  "--site-location-key": ["sites.locationKey", ["other=tag"]],
  "--location-coords": ["locations.coords", ["p,q", "q,p"]],
  "--location-lat": ["locations.lat", ["p", "q"]],
  "--location-lon": ["locations.lon", ["p", "q"]],
  "--location-sheet": ["locations.sheet", ["One", "Two"]],
  "--location-header": ["locations.header", ["yes", "no"]],
};

/** The choices about roads and locations are tried on inputs of their own. */
function inputsFor(name: string): Input[] | undefined {
  return /road|travel|maxDistance/.test(name) ? WITH_ROADS : /location/i.test(name) ? WITH_LOCATIONS : undefined;
}

/** One flag sets these for every file, and an upload has them for each part. */
const PART_CHOICES: Record<string, Values> = {
  "sites.encoding": ["utf-8", "utf-16le"],
  "sites.decimal": [".", ","],
  "sites.axes": ["lat,lon", "lon,lat"],
  "sites.skipIncomplete": [true],
  "costs.encoding": ["utf-8", "utf-16le"],
  "costs.decimal": [".", ","],
  "roads.encoding": ["utf-8", "utf-16le"],
  "roads.decimal": [".", ","],
  "roads.axes": ["lon,lat", "lat,lon"],
  "locations.encoding": ["utf-8", "utf-16le"],
  "locations.decimal": [".", ","],
  maxDistance: ["200"],
};

/** The flags that set a field of the request. */
const SETTINGS: Record<string, [values: Values, beside?: Record<string, string>]> = {
  "--goal": [["radius"]],
  "--max-centers": [["1"]],
  "--min-centers": [["1"]],
  "--capacity": [["9"]],
  "--min-load": [["1"]],
  "--opening-cost": [["9"]],
  "--outlier-penalty": [["9"]],
  "--max-outliers": [["1"]],
  "--min-coverage": [["50%"]],
  "--max-distance": [["9"]],
  "--required-sites": [["1"]],
  "--require": [["N"]],
  "--rate": [["2"]],
  "--min-charge": [["2"]],
  "--circuity": [["2"]],
  "--move-cost": [["2"]],
  "--budget": [["2"]],
  "--volume-scale": [["2"]],
  "--split-demand": [[true]],
  "--no-split-demand": [[true]],
  "--contiguous": [[true], { "--neighbours": "next" }],
  "--no-contiguous": [[true]],
  "--capacities": [["p=9"], { "--demands": "p" }],
  "--min-loads": [["p=1"], { "--demands": "p" }],
  "--exclude": [["N"]],
  "--fix": [["B=N"]],
  "--group": [["N,S:max=1"]],
  "--time-limit": [["9"]],
  "--gap": [["0.5"]],
  "--node-limit": [["9"]],
  "--seed": [["9"]],
  "--method": [["mip"]],
  "--cuts": [["none", "linking"], { "--method": "mip" }],
  "--branch-priority": [["xyz", "zyx"], { "--method": "branch" }],
  "--warm-start": [["1"]],
  "--certificate": [[true]],
  "--label": [["mine"]],
  "--priority": [["1"]],
  "--webhook": [["https://example.com/done"]],
  "--metadata": [["run=1", "run=2"]],
  "--retention": [["1h", "2h"]],
};

/** Only a sweep has it, and flags.test.ts tests it. */
const SWEPT = "--exclude-each";

/** Only a batch has it, and batch.test.ts tests it. */
const GROUPED = "--group-by";

/** The flags that say how the work runs and where the answer goes. They are tested on the running command. */
const RUNNING = "--json --csv --markdown --out --polygons --verbose --threads --url --detach --workers --reuse".split(
  " ",
);

const folder = mkdtempSync(join(tmpdir(), "siteq-flags-"));
beforeAll(() => {
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
});
afterAll(() => rmSync(folder, { recursive: true }));

type Given = Record<string, string | true | undefined>;

async function byCommand({ file, ...others }: Input, given: Given, more: string[] = []) {
  const path = (name?: string) => name && join(folder, name);
  const paths = Object.fromEntries(Object.entries(others).map(([part, name]) => [`--${part}`, path(name)]));
  const args = Object.entries({ ...paths, ...given }).flatMap(([flag, value]) =>
    value === undefined ? [] : value === true ? [flag] : [flag, value],
  );
  const solve = addSubmitFlags(
    addNetworkFlags(addInputFlags(addSolverFlags(addModelFlags(new Command().exitOverride())))),
  );
  solve.parseOptions([...args, ...more]);
  const request = await buildRequest(path(file), solve.opts());
  parseTask(request, DEFAULT_LIMITS);
  return request;
}

/** An upload has the command's reader, so it needs only each set of parts, and each input that some choice is for. */
const UPLOADS = INPUTS.filter(
  ({ file, sites, costs }) => file !== "request.json" && costs !== "reply.json" && !(sites && costs === "long.csv"),
);

const forms = new Map<Input, Promise<{ body: Buffer; contentType: string }>>();

async function formOf(input: Input) {
  const form = new FormData();
  for (const [part, name] of Object.entries(input)) if (name) form.set(part, new File([FILES[name]], name));
  const response = new Response(form);
  return { body: Buffer.from(await response.arrayBuffer()), contentType: response.headers.get("content-type") };
}

async function byUpload(input: Input, given: Given): Promise<{ data: Data }> {
  if (!forms.has(input)) forms.set(input, formOf(input));
  const { body, contentType } = await forms.get(input);
  const set = Object.entries(given).filter(([, value]) => value !== undefined);
  const query = uploadQuery.parse(Object.fromEntries(set.map(([key, value]) => [key, `${value}`])));
  const { data, request } = await readUpload(body, { contentType, query }, DEFAULT_LIMITS);
  return { ...request, data: JSON.parse(Buffer.from(data.json).toString()) };
}

/** What would be solved, and whether the user was told that a choice did nothing. `null` is a refusal. */
async function outcomeOf(reading: Promise<{ data: Data }>) {
  try {
    const { data, ...request } = await reading;
    const { source: { reading: { notes = [], warnings = [] } = {}, columns } = {}, ...rest } = data;
    const isTold = [...notes, ...warnings].some((remark) => /has no effect|no columns to keep/.test(remark));
    return { asked: JSON.stringify([request, rest, columns]), isTold };
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

async function expectEffect(
  send: (input: Input, given: Given) => Promise<{ data: Data }>,
  name: string,
  [first, second]: Values,
  beside: Given = {},
  inputs = INPUTS,
) {
  const ignoredWith: Input[] = [];
  let effects = 0;
  for (const input of inputsFor(name) ?? inputs) {
    const a = await outcomeOf(send(input, { ...beside, [name]: first }));
    if (!a) continue;
    const b = await outcomeOf(send(input, { ...beside, [name]: second }));
    if (a.asked !== b?.asked) effects++;
    else if (!a.isTold) ignoredWith.push(input);
  }
  // A table may rightly have no incomplete row to leave out, and no number that can be read in two ways.
  const isForSomeRows = /incomplete|decimal/i.test(name);
  expect(ignoredWith.filter((input) => !(isForSomeRows && hasTable(input)))).toEqual([]);
  expect(effects).toBeGreaterThan(0);
}

function hasTable(input: Input) {
  return Object.values(input).some((name) => /\.(?:csv|xlsx|geojson)$|matrix/.test(name ?? ""));
}

test("every flag and every parameter has a row", () => {
  const program = new Command();
  for (const register of [
    registerSolve,
    registerSweep,
    registerBatch,
    registerStudy,
    registerVerify,
    registerCompare,
    registerDistances,
  ]) {
    register(program);
  }
  const flags = new Set(program.commands.flatMap(({ options }) => options.map(({ long }) => long)));
  const rows = [
    ...Object.keys({ ...CHOICES, ...SETTINGS }),
    ...RUNNING,
    SWEPT,
    GROUPED,
    "--sites",
    "--costs",
    "--roads",
    "--locations",
    "--strict",
  ];
  expect([...flags].sort()).toEqual(rows.sort());
  const parameters = [...Object.values(CHOICES).map(([name]) => name), ...Object.keys(PART_CHOICES), "name", "strict"];
  // It needs positions in one cell, and locations.test.ts tests it.
  parameters.push("locations.axes");
  expect(Object.keys(uploadQuery.shape).sort()).toEqual(parameters.sort());
});

test("every input is read alike by the command and by an upload, and --strict refuses just those with a warning", async () => {
  for (const input of [...INPUTS, ...WITH_ROADS, ...WITH_LOCATIONS]) {
    const skips = Object.values(input).includes("gaps.csv") || undefined;
    const { data } = await byCommand(input, { "--skip-incomplete": skips });
    const upload = await byUpload(input, { skipIncomplete: skips });
    expect({ ...upload.data, source: 0 }).toEqual({ ...data, source: 0 });
    const strictly = [
      await outcomeOf(byCommand(input, { "--skip-incomplete": skips, "--strict": true })),
      await outcomeOf(byUpload(input, { skipIncomplete: skips, strict: true })),
    ];
    for (const outcome of strictly) expect(outcome === null).toBe(data.source?.reading?.warnings !== undefined);
  }
});

describe.each(Object.entries(CHOICES))("%s", (flag, [parameter, values, beside = {}]) => {
  test("has its effect or is refused", () => expectEffect(byCommand, flag, values, beside));

  test(`and so has ?${parameter}`, () => {
    const others = Object.entries(beside).map(([own, value]) => [CHOICES[own][0], value]);
    return expectEffect(byUpload, parameter, values, Object.fromEntries(others), UPLOADS);
  });
});

test.each(Object.entries(PART_CHOICES))("?%s has its effect or is refused", (parameter, values) =>
  expectEffect(byUpload, parameter, values, {}, UPLOADS),
);

test.each(Object.entries(SETTINGS))("%s reaches the request", (flag, [values, beside]) => {
  const inputs = [{ file: "points.csv", sites: "sites.csv" }, { file: "whole.json" }, { costs: "long.csv" }];
  if (flag === "--contiguous") inputs.splice(0, 1, { file: "points.csv" });
  return expectEffect(byCommand, flag, values, beside, inputs);
});

describe("a repeated flag", () => {
  const INPUT = { file: "points.csv", sites: "sites.csv", costs: "long.csv" };
  const warningsOf = async (args: string) =>
    (await byCommand(INPUT, {}, args.split(" "))).data.source?.reading?.warnings ?? [];

  test("keeps its last value, and --strict refuses the one before", async () => {
    const args = ["--demand", "p", "--demand", "q", "-k", "1", "-k", "2"];
    const request = await byCommand(INPUT, {}, args);
    expect([request.data.points[0], request.model]).toMatchObject([{ demand: 7 }, { maxCenters: 2 }]);
    await expect(byCommand(INPUT, { "--strict": true }, args)).rejects.toThrow('"p" is not used');
  });

  test.each([
    ["--weight p --weight q", 1],
    ["--id tag --id id", 1],
    ["--site-opening-cost p --site-opening-cost q", 1],
    ["--cost-column toll --cost-column cost", 1],
    ["--weight p --weight q --weight p", 1],
    ["--weight p --weight none", 1],
    ["--weight none --weight p", 0],
    ["--weight P --weight 5 --weight p", 0],
  ])("%s draws %i warnings", async (args, count) => {
    expect(await warningsOf(args)).toEqual(Array(count).fill(expect.stringContaining("is repeated")));
  });

  test("warns of a file too", async () => {
    expect(await warningsOf(`--costs ${join(folder, "matrix.csv")}`)).toEqual([expect.stringContaining("--costs is")]);
  });
});

test.each([
  [{ jobs: [{ model: { maxCenters: 1 } }] }, "--max-centers", "2"],
  [{ jobs: [{ data: { points: [[1]] } }] }, "--metric", "cosine"],
  [{ sweep: { data: [{ points: [[1]] }] } }, "--metric", "cosine"],
])("the jobs of %j leave %s nothing to set", async (batch, flag, value) => {
  writeFileSync(join(folder, "batch.json"), JSON.stringify({ data: { points: [[1000]] }, ...batch }));
  await expect(byCommand({ file: "batch.json" }, { [flag]: value })).rejects.toThrow(`${flag} has no effect`);
});
