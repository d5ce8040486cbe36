import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse, parseAllDocuments } from "yaml";
import { DURABLE_CONFIG } from "../../cli/redis/index.js";
import { queueSchema } from "../../shared/schema/queue.js";

const compose = (args, env = {}) =>
  spawnSync("docker-compose", args, { env: { PATH: process.env.PATH, ...env }, encoding: "utf8" });

describe.skipIf(compose(["--version"]).status !== 0)("docker-compose.yml", () => {
  test("needs an API key", () => {
    expect(compose(["config"], { SITEQ_API_KEYS: "" })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("SITEQ_API_KEYS"),
    });
  });

  test("has a Redis as durable as the embedded one, and workers that can be scaled", () => {
    const { redis, api, worker } = parse(compose(["config"], { SITEQ_API_KEYS: "team:secret" }).stdout).services;
    for (const name of ["appendonly", "appendfsync", "maxmemory-policy"]) {
      expect(redis.command.join(" ")).toContain(`--${name} ${DURABLE_CONFIG[name]}`);
    }
    expect([redis.ports, worker.ports, worker.container_name]).toEqual([undefined, undefined, undefined]);
    expect(worker.healthcheck.test.join()).toContain(`:${worker.command.at(-1)}/healthz`);
    expect(api.environment).toMatchObject({ SITEQ_API_KEYS: "team:secret", REDIS_URL: worker.environment.REDIS_URL });
    for (const { environment, volumes } of [api, worker]) {
      expect([environment.SITEQ_BLOB_URL, volumes]).toEqual([
        "file:///blobs",
        [expect.stringMatching(/^blobs:\/blobs/)],
      ]);
    }
  });
});

test("the KEDA example scales the workers from zero, by a field that the API has", () => {
  const objects = parseAllDocuments(readFileSync("deploy/keda.yaml", "utf8")).map((document) => document.toJS());
  const { spec } = objects.find(({ kind }) => kind === "ScaledObject");
  const target = objects.find(
    ({ kind, metadata }) => kind === "Deployment" && metadata.name === spec.scaleTargetRef.name,
  );
  expect([spec.minReplicaCount, target.spec.template.spec.containers[0].args[0]]).toEqual([0, "worker"]);
  const [{ args, livenessProbe }] = target.spec.template.spec.containers;
  expect(args.join(" ")).toContain(`--host 0.0.0.0 --port ${livenessProbe.httpGet.port}`);
  expect(queueSchema.shape).toHaveProperty(spec.triggers[0].metadata.valueLocation);
});
