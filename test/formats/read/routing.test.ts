import { expect, test } from "vitest";
import { type ReadOptions, readDataFile } from "../../../formats/read/index.js";
import { attach } from "./samples.js";

const replyOf = (reply: unknown, options?: ReadOptions) =>
  readDataFile(null, { costs: attach(JSON.stringify(reply)), terms: "flags", ...options });
const element = (originIndex: number, more = {}) => ({ originIndex, status: {}, duration: "10s", ...more });
const google = (status: string) => ({
  status: "OK",
  rows: [{ elements: [{ status }] }, { elements: [{ status: "OK", duration: { value: 10 } }] }],
});
const here = (code: number) => ({
  matrix: { numOrigins: 2, numDestinations: 1, travelTimes: [5, 10], errorCodes: [code, 0] },
});
const LONG = "This API project is not authorized to use this API. Please enable it in the console first.";

test.each([
  [[{ error: { code: 400, message: "API key not valid.", status: "INVALID_ARGUMENT" } }], "API key not valid."],
  [[element(0), element(1), { error: { code: 503, message: "Unavailable." } }], "503: Unavailable."],
  [{ status: "REQUEST_DENIED", rows: [], error_message: LONG }, LONG],
  [{ status: "OVER_QUERY_LIMIT", rows: [] }, "OVER_QUERY_LIMIT"],
  [{ title: "Malformed request", status: 400, code: "E601001", cause: "bad origin" }, "Malformed request: bad origin"],
  [{ error: "Unauthorized", error_description: "Token expired" }, "Unauthorized: Token expired"],
  [{ message: "Cannot find from_points: 1", hints: [{ message: "x" }] }, "Cannot find from_points: 1"],
  [{ error: { code: 6010, message: "Source point(s) [0] out of bounds" } }, "out of bounds"],
  [{ error_code: 171, error: "No suitable edges near location", status_code: 400 }, "No suitable edges"],
  [{ status: "processing" }, "has not finished"],
  [[element(0), element(1, { status: { code: 4, message: "Deadline exceeded" } })], /source 2 and target 1.*Deadline/],
  [[element(0), element(1, { condition: "SOMETHING_NEW" })], "SOMETHING_NEW"],
  [[element(0), element(0, { duration: "20s" })], "two elements for source 1"],
  [google("UNKNOWN_ERROR"), /source 1 and target 1.*UNKNOWN_ERROR/],
  [google("OK"), 'no "duration"'],
  [here(99), "code 99"],
  [{ matrix: { numOrigins: 3, numDestinations: 1, travelTimes: [5, 10] } }, "2 costs for 3 origins"],
  [{ code: "Ok", distances: [[0, -8.7]] }, /Row 1, column 2 of "distances": "-8.7" is negative. Write 0/],
])("%j is refused", async (reply, cause) => {
  await expect(replyOf(reply)).rejects.toThrow(cause);
});

test.each([
  [here(2), "not found on the road"],
  [here(3), "breaks a restriction"],
  [here(5), "breaks a restriction"],
  [google("NOT_FOUND"), "an address was not found"],
  [[element(1)], "leaves the pair out"],
  [{ code: "Partial", durations: [[null], [10]] }, '"Partial", which is not known'],
  [{ times: [[null], [10]], hints: [{ message: "Cannot find from_points: 0" }] }, "Cannot find from_points: 0"],
  [{ durations: [[null], [10]], fallback_speed_cells: [[1, 0]] }, "a straight line's cost"],
])("%j is read with a warning", async (reply, why) => {
  const { data, file } = await replyOf(reply);
  expect([data.costs, file.warnings]).toEqual([[[null], [10]], [expect.stringContaining(why)]]);
  expect((await replyOf(reply, { costValues: "distances" })).file.warnings).toEqual([]);
});

test.each([
  [{ status: "finished", solution: { times: [[10]] } }, "s"],
  [{ code: "Ok", distances: [[10]] }, "m"],
  [{ sources_to_targets: [[{ distance: 10 }]], units: "miles" }, "mi"],
  [{ distances: [[10]], metadata: { query: { units: "km" } } }, "km"],
  [{ distances: [[10]] }, undefined],
])("%j is in %s", async (reply, unit) => {
  const { data } = await replyOf(reply, { strict: true });
  expect([data.costs, data.source?.reading?.distanceUnit]).toEqual([[[10]], unit]);
});

test("the statuses count in a long table too", async () => {
  const tableOf = (status: string) => ({ costs: attach(`from,to,time,status\na,N,4,OK\nb,N,0,${status}`) });
  expect((await readDataFile(null, tableOf("ZERO_RESULTS"))).data.pairs).toEqual([[0, 0, 4]]);
  await expect(readDataFile(null, tableOf("OVER_QUERY_LIMIT"))).rejects.toThrow('"b" and "N", but "OVER_QUERY_LIMIT"');
});

test("a status beside a plain matrix is no engine's error", async () => {
  expect((await replyOf({ status: "draft", costs: [[10]] })).data.costs).toEqual([[10]]);
});
