import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { randomProblem } from "../../bench/hunt/mixed.js";
import { planningProblem } from "../../bench/hunt/planning.js";
import { SiteqClient } from "../../client/client.js";
import { lagrangianBound } from "../../shared/certificate.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { startReceiver } from "../support/receiver.js";
import { solveHere } from "../support/solve.js";
import { example, FIVE_POINTS, scratchFolder, siteq, TOWNS, useService } from "./siteq.js";

const service = useService({ SITEQ_WEBHOOK_ALLOW: "loopback" });
const MODEL = ["-k", "4", "--capacity", "20", "--outlier-penalty", "150"];

function saved(value: unknown) {
  const path = join(scratchFolder(), "saved.json");
  writeFileSync(path, JSON.stringify(value));
  return path;
}

test("verify passes a result with its certificate, and exits 1 for a tampered one or another request", async () => {
  const path = join(scratchFolder(), "result.json");
  await siteq(["solve", TOWNS, ...MODEL, "--certificate", "--out", path]).ended;
  const result = JSON.parse(readFileSync(path, "utf8"));
  const forged = saved({ ...result, certificate: { ...result.certificate, bound: result.objective + 1 } });
  const [good, tampered, other] = await Promise.all([
    siteq(["verify", TOWNS, path, ...MODEL]).ended,
    siteq(["verify", TOWNS, forged, ...MODEL]).ended,
    siteq(["verify", TOWNS, path, ...MODEL, "--capacity", "10"]).ended,
  ]);
  expect(good).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/meets every constraint.*\nThe certificate proves/),
  });
  expect(tampered).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("multipliers prove only") });
  expect(other).toMatchObject({ code: 1, stderr: expect.stringContaining("its capacity is 10") });
});

test.each([
  [[FIVE_POINTS], "Give two files"],
  [[FIVE_POINTS, TOWNS], "is not JSON"],
  [[FIVE_POINTS, FIVE_POINTS], "is not a result of siteq: outcome"],
])("verify refuses what is not a request and a result (%#)", async (paths, message) => {
  expect(await siteq(["verify", ...paths]).ended).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("a job on a service has its certificate, which lists and webhooks leave out", async () => {
  const [client, receiver] = [new SiteqClient({ url: service.SITEQ_URL }), await startReceiver()];
  const request = { ...JSON.parse(readFileSync(FIVE_POINTS, "utf8")), solver: { certificate: true } };
  const job = await client.wait((await client.submit({ ...request, webhook: { url: receiver.url } })).id);
  expect(job.result.certificate.multipliers).toHaveLength(5);
  expect((await client.getSolution(job.id)).certificate).toEqual(job.result.certificate);
  expect((await client.listJobs()).items[0].result).toMatchObject({ objective: 9 });
  expect(JSON.stringify([await client.listJobs(), await receiver.until(1)])).not.toContain("multipliers");
  expect((await siteq(["verify", FIVE_POINTS, saved(job)]).ended).code).toBe(0);

  const plain = await client.wait((await client.submit({ ...request, solver: {} })).id);
  expect(plain.result).not.toHaveProperty("certificate");
  await expect(client.submit({ ...request, solver: { method: "mip", certificate: true } })).rejects.toThrow(
    'use "auto"',
  );
});

test("the Python script computes the same bound, and refuses a higher claim", async () => {
  const run = (request, certificate) =>
    spawnSync("python3", [example("recipes/verify.py"), saved(request), saved({ certificate })], { encoding: "utf8" });
  const listed = {
    data: {
      points: [{}, {}],
      pairs: [
        [0, 0, 1],
        [1, 0, 2],
        [1, 1, 0],
      ],
    },
    model: { openingCost: 5 },
  };
  let compared = 0;
  const drawn = Array.from({ length: 60 }, (_, seed) => (seed < 15 ? randomProblem : planningProblem)(seed));
  for (const { data, model } of [listed, ...drawn]) {
    const request = { data, model: { ...model, goal: "cost" } };
    const { certificate, objective } = await solveHere(request, { certificate: true });
    if (!objective || certificate.bound < objective / 2) continue;
    const instance = new Instance(request.data, resolveModel(request.model));
    const { value } = lagrangianBound(instance, certificate.multipliers, certificate.coveragePrice);
    const { status, stdout } = run(request, certificate);
    expect([status, Number(stdout.split(" ").at(-1)) / value]).toEqual([0, expect.closeTo(1, 7)]);
    if (compared++ === 0) expect(run(request, { ...certificate, bound: 1.001 * value }).status).toBe(1);
  }
  expect(compared).toBeGreaterThan(20);
});
