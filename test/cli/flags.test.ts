import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { describe, expect, test } from "vitest";
import { addInputFlags, addModelFlags } from "../../cli/flags.js";
import { buildRequest } from "../../cli/request.js";
import { scratchFolder } from "./siteq.js";

const named = (...ids) => ids.map((id, x) => ({ id, coords: [x + 1] }));
const data = { points: named("Ash", "Bay, North", "Bay, South", 7, "Twin", "Twin", "Müß") };

async function requestOf(args: string[], file: object = { data }, sweeps = false) {
  const path = join(scratchFolder(), "request.json");
  writeFileSync(path, JSON.stringify(file));
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  return buildRequest(path, addInputFlags(addModelFlags(command, { sweeps })).parse(args, { from: "user" }).opts());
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
