import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { builtPath } from "../../shared/package.js";
import { example, FIVE_POINTS, siteq, start, useService } from "../cli/siteq.js";

const service = useService({ SITEQ_API_KEYS: "team:a-long-secret", SITEQ_WEBHOOK_ALLOW: "loopback" });
const withKey = (more = {}) => ({ env: { ...service, SITEQ_API_KEY: "a-long-secret", ...more } });
const lacks = (program) => spawnSync(program, ["--version"]).status !== 0;

test.skipIf(lacks("curl"))("the curl recipe solves and sweeps", async () => {
  const { code, stdout } = await start("sh", [example("recipes/curl.sh")], withKey()).ended;
  expect([code, JSON.parse(stdout.split("\n")[0]).result.objective]).toEqual([0, 9]);
  expect(stdout.split("event: done")[1].match(/,completed,optimal,/g)).toHaveLength(3);
});

test("the TypeScript recipe solves and sweeps", async () => {
  const { stdout } = await start(process.execPath, [builtPath("examples/recipes/client.js")], withKey()).ended;
  expect(stdout).toContain("optimal cost 9\ncenters 1 cost 17\ncenters 2 cost 9\ncenters 3 cost 5\n");
});

test("the receiver takes siteq's webhook, and no unsigned one", async () => {
  const options = withKey({ PORT: "0", SITEQ_WEBHOOK_SECRET: `whsec_${randomBytes(24).toString("base64")}` });
  const receiver = start(process.execPath, [builtPath("examples/recipes/webhook-receiver.js")], options);
  const [, url] = await receiver.printed(/on (\S+)\n/);
  const unsigned = await fetch(url, { method: "POST", body: "{}", headers: { "content-type": "application/json" } });
  expect(unsigned.status).toBe(401);
  const { stdout, stderr } = await siteq(["solve", FIVE_POINTS, "--detach", "--webhook", url], options).ended;
  expect((await receiver.printed(/job\.completed (\S+\n)/))[1]).toBe(stdout);
  expect(stderr).not.toContain("whsec_");
});

test("the demo ends with a verified webhook", async () => {
  const { code, stdout } = await start(process.execPath, [builtPath("examples/demo.js")]).ended;
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/Optimal[\s\S]*outlierPenalty[\s\S]*batch.completed.*verified/),
  ]);
});
