import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { addInputFlags, addModelFlags } from "../../cli/flags.js";
import { addNetworkFlags } from "../../cli/network-flags.js";
import { buildRequest } from "../../cli/request.js";
import { scratchFolder } from "./siteq.js";

const named = (...ids) => ids.map((id, x) => ({ id, coords: [x + 1] }));
const data = { points: named("Ash", "Bay, North", "Bay, South", 7, "Twin", "Twin", "Müß") };

async function requestOf(args: string[], file: object = { data }, sweeps = false) {
  const path = join(scratchFolder(), "request.json");
  writeFileSync(path, JSON.stringify(file));
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  return buildRequest(
    path,
    addNetworkFlags(addInputFlags(addModelFlags(command, { sweeps })), { sweeps })
      .parse(args, { from: "user" })
      .opts(),
  );
}

const sweepOf = (args: string, file?: object) => requestOf(args.split(" "), file, true);

test("each field of the model is a flag", async () => {
  const args = "--goal radius --min-load 2 --min-centers 3 --min-coverage 57% --required-sites 0,2 --metric cosine";
  expect(await requestOf(args.split(" "))).toMatchObject({
    data: { metric: "cosine" },
    model: { goal: "radius", minLoad: 2, minCenters: 3, minCoverage: 0.57, requiredSites: [0, 2] },
  });
});

test.each([
  ["--min-coverage 0.8,90%,none", { "model.minCoverage": [0.8, 0.9, null] }],
  ["--min-coverage 80%..95%:5%", { "model.minCoverage": { from: 0.8, to: 0.95, step: 0.05 } }],
  ["--min-coverage 0.8..0.9", { "model.minCoverage": { from: 0.8, to: 0.9, step: 0.01 } }],
  ["--goal cost,radius", { "model.goal": ["cost", "radius"] }],
  ["--required-sites none --required-sites 1,2", { "model.requiredSites": [null, [1, 2]] }],
  ["--required-sites none --required-sites 1,2 --require Ash", { "model.requiredSites": [[0], [1, 2, 0]] }],
])("%s is swept", async (args, sweep) => {
  expect((await sweepOf(args)).sweep).toEqual(sweep);
});

test.each([
  ["--min-coverage", "90", "such as 90%"],
  ["--min-coverage", "101%", "from 0 to 1"],
  ["--required-sites", "Ash", "use --require"],
  ["--require", "ash", 'Did you mean "Ash"?'],
  ["--require", "Bay", 'Did you mean "Bay, North" or "Bay, South"?'],
  ["--require", "Ash,7", "Repeat --require"],
  ["--require", "Twin", '2 sites have the id "Twin", at the indexes 4, 5'],
  ["--require", "0", "no site has the id"],
  ["--require", "Elsewhere", 'The ids are "Ash", '],
])("%s %s is refused", async (flag, value, message) => {
  await expect(requestOf([flag, value])).rejects.toThrow(message);
});

describe("--require", () => {
  test("adds to the file's required sites, once each", async () => {
    const args = ["Bay, South", "7", "Ash", "Müß".normalize("NFD")].flatMap((id) => ["--require", id]);
    expect((await requestOf(args, { data, model: { requiredSites: [0] } })).model.requiredSites).toEqual([0, 2, 3, 6]);
  });

  test("names sites and not points, and takes an index where there are no ids", async () => {
    const sitesOf = async (id, sites) => (await requestOf(["--require", id], { data: { ...data, sites } })).model;
    expect(await sitesOf("Ash", named("Depot", "Ash"))).toEqual({ requiredSites: [1] });
    expect(await sitesOf("1", [[0], [1]])).toEqual({ requiredSites: [1] });
    await expect(sitesOf("Ash", [[0], [1]])).rejects.toThrow("an index from 0 to 1");
  });

  test("holds for every job of a list, each by its own data", async () => {
    const jobs = [{}, { model: { requiredSites: [1] } }, { data: { points: named("Cove", "Dale", "Ash") } }];
    const request = await sweepOf("--require Ash", { data, jobs });
    expect(request.jobs.map(({ model }) => model.requiredSites)).toEqual([[0], [1, 0], [2]]);
    await expect(sweepOf("--require Ash", { data, sweep: { data: ["ds_1"] } })).rejects.toThrow("stored dataset");
  });
});

describe("network design", () => {
  const points = named("Ash", "Bay, North").map((point) => ({ ...point, demands: { Orders: 1, pallets: 2 } }));
  const West = { name: "West", sites: [0, 1], max: 1 };
  const model = { rate: 3, groups: [West], excludedSites: [3], fixedAssignments: [[0, 0]], capacities: { pallets: 9 } };
  const file = { data: { points, sites: named("Reno S", "Reno L", "Boise, ID", "Elko") }, model };

  test.each([
    [
      ["--split-demand", "--rate", "none", "--volume-scale", "1.1"],
      { splitDemand: true, rate: null, volumeScale: 1.1 },
    ],
    [["--no-split-demand"], { splitDemand: false }],
    [["--capacities", "orders=5"], { capacities: { pallets: 9, Orders: 5 } }],
    [
      ["--capacities", "pallets=none", "--min-loads", "order=1,pallets=2"],
      { capacities: null, minLoads: { Orders: 1, pallets: 2 } },
    ],
    [["--exclude", "Boise, ID,West"], { excludedSites: [3, 2, 0, 1] }],
    [["--exclude", "none", "--exclude", "Reno L"], { excludedSites: [1] }],
    [
      ["--fix", "Bay, North=Boise, ID,Ash=Elko"],
      {
        fixedAssignments: [
          [1, 2],
          [0, 3],
        ],
      },
    ],
    [["--fix", "Ash=none"], { fixedAssignments: null }],
    [["--group", "West:min=1"], { groups: [{ ...West, min: 1 }] }],
    [
      ["--group", "East=Elko,Boise, ID:min=1:max=2"],
      { groups: [West, { name: "East", sites: [3, 2], min: 1, max: 2 }] },
    ],
  ])("%j changes the file's model", async (args, changes) => {
    expect((await requestOf(args, file)).model).toEqual({ ...model, ...changes });
  });

  test("a flag that overrides the file says so", async () => {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    onTestFinished(() => write.mockRestore());
    await requestOf("--rate 2 --budget 5 --fix Ash=Elko --group West:max=2 --exclude Elko".split(" "), file);
    expect(write.mock.calls.map(([text]) => String(text).split(" ")[0])).toEqual(["--fix", "--group", "--rate"]);
  });

  test.each([
    ["--exclude", "Elco", 'no site has the id "Elco". Did you mean "Elko"?'],
    ["--exclude", "west", 'Did you mean "West"?'],
    ["--fix", "Ash", "such as Denver=Reno"],
    ["--fix", "Asj=Elko", 'no point has the id "Asj". Did you mean "Ash"?'],
    ["--fix", "Ash=Elko,Reno S", 'A list is for "siteq sweep"'],
    ["--fix", "Ash=Elko,Ash=Reno S", "given twice"],
    ["--capacities", "crates=5", 'The points have "Orders", "pallets"'],
    ["--capacities", "orders=1,500", "such as 1500"],
    ["--group", "East=Elko", "such as West=Reno,Boise:min=1:max=2"],
    ["--group", "Wst:max=1", 'Did you mean "West"?'],
  ])("%s %s is refused", (flag, value, message) => expect(requestOf([flag, value], file)).rejects.toThrow(message));

  test("numbers and switches are swept as values", async () => {
    const { sweep } = await sweepOf(
      "--volume-scale 1,1.1 --split-demand --no-split-demand --capacities orders=4..6:2",
      file,
    );
    expect(sweep).toEqual({
      "model.volumeScale": [1, 1.1],
      "model.splitDemand": [true, false],
      "model.capacities": [4, 6].map((Orders) => ({ pallets: 9, Orders })),
    });
  });

  test.each([
    ["--exclude-each none,West", "excludedSites", { "exclude none": [3], "exclude West": [3, 0, 1] }],
    ["--fix Ash=Elko,none", "fixedAssignments", { "fix Ash=Elko": [[0, 3]], "fix Ash=none": null }],
    ["--group West:max=1..2", "groups", { "group West:max=1": [West], "group West:max=2": [{ ...West, max: 2 }] }],
  ])("%s makes jobs that are labelled by id", async (args, field, values) => {
    const { sweep, jobs } = await sweepOf(`${args} -k 1..2`, file);
    expect(sweep).toBeUndefined();
    expect(jobs.map(({ label, model }) => [label, model])).toEqual(
      Object.entries(values).flatMap(([label, value]) =>
        [1, 2].map((maxCenters) => [`${label}, max-centers ${maxCenters}`, { [field]: value, maxCenters }]),
      ),
    );
  });
});
