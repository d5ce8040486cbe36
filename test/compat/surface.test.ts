import { describe, expect, test } from "vitest";
import { buildDocument } from "../../api/openapi.js";
import { openRoutes, ownedRoutes } from "../../api/routes/index.js";
import { listExports, listFlags } from "../../scripts/compat/surface.js";
import { builtPath } from "../../shared/package.js";
import { FORMAT } from "../../shared/store/format.js";
import { breakingChanges, newRequestFields } from "./openapi.js";
import { formatOf, RELEASES, readFixture } from "./releases.js";

const currentApi = () => JSON.parse(JSON.stringify(buildDocument(openRoutes, ownedRoutes)));

describe.each(RELEASES)("nothing of %s has gone", (release) => {
  const missing = (file: string, current: string[]) =>
    readFixture(release, file)
      .trim()
      .split("\n")
      .filter((line) => !current.includes(line));

  test("from the OpenAPI document", () => {
    expect(breakingChanges(JSON.parse(readFixture(release, "openapi.json")), currentApi())).toEqual([]);
  });

  test("from the exports", async () => {
    expect(missing("exports.txt", await listExports(builtPath("..")))).toEqual([]);
  });

  test("from the flags", () => {
    expect(missing("flags.txt", listFlags(builtPath("..")))).toEqual([]);
  });
});

// A worker ignores a field that it does not know, and only a higher format keeps it from the job.
test.each(RELEASES)("requests have no field that %s lacks, unless the format has risen", (release) => {
  const added = newRequestFields(JSON.parse(readFixture(release, "openapi.json")), currentApi());
  expect(FORMAT, added.join("\n")).toBeGreaterThanOrEqual(formatOf(release) + Math.sign(added.length));
});

test("the comparison finds a new field of a request", () => {
  const added = newRequestFields(JSON.parse(readFixture("format-1", "openapi.json")), currentApi());
  expect(added).toContain("post /v1/jobs body application/json.model.goal");
  expect(newRequestFields(currentApi(), currentApi())).toEqual([]);
});

test.each([
  ["gone: get /v1/queue", ({ paths }) => delete paths["/v1/queue"]],
  ["gone: delete /v1/jobs/{id}", ({ paths }) => delete paths["/v1/jobs/{id}"].delete],
  ["gone: post /v1/jobs 202", ({ paths }) => delete paths["/v1/jobs"].post.responses[202]],
  ["gone: get /v1/jobs query limit", ({ paths }) => paths["/v1/jobs"].get.parameters.shift()],
  [
    "gone: get /v1/jobs/{id} 200 application/json.label",
    ({ components }) => delete components.schemas.JobOutput.properties.label,
  ],
  [
    "gone: get /v1/jobs/{id} 200 application/json.status = queued",
    ({ components }) => components.schemas.JobOutput.properties.status.enum.shift(),
  ],
  [
    "now required: post /v1/jobs body application/json.model",
    ({ components }) => components.schemas.JobRequest.required.push("model"),
  ],
  [
    "now required: get /v1/jobs query limit",
    ({ paths }) => Object.assign(paths["/v1/jobs"].get.parameters[0], { required: true }),
  ],
])("the comparison finds %s", (change, damage) => {
  const damaged = currentApi();
  damage(damaged);
  expect(breakingChanges(currentApi(), damaged)).toContain(change);
});
