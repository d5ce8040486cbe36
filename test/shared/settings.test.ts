import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS, LIMIT_VARIABLES } from "../../shared/limits.js";
import { createLogger } from "../../shared/logger.js";
import { loadSettings } from "../../shared/settings.js";

test("the defaults are the contract's, also for a variable that is set but empty", () => {
  expect(loadSettings({ SITEQ_MAX_POINTS: "", SITEQ_API_KEYS: " " })).toMatchObject({
    apiKeys: [],
    retentionSeconds: 604_800,
    limits: { bodyBytes: 268_435_456, points: 1_000_000, batchJobs: 100_000, timeLimitSeconds: 86_400 },
    webhook: { allow: [], timeoutSeconds: 15, retrySeconds: 5, retryForSeconds: 259_200 },
  });
});

test("every limit can be set", () => {
  const { limits } = loadSettings(Object.fromEntries(Object.values(LIMIT_VARIABLES).map((name) => [name, "7"])));
  expect(limits).toEqual(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, 7])));
});

test("an owner may have several keys, and a secret may hold colons", () => {
  expect(loadSettings({ SITEQ_API_KEYS: "ann:one, ann:t:w:o" }).apiKeys).toEqual([
    { owner: "ann", secret: "one" },
    { owner: "ann", secret: "t:w:o" },
  ]);
});

test.each([
  ["REDIS_URL", "http://:hunter2@host"],
  ["REDIS_URL", "redis://:hunter2@host:port"],
  ["SITEQ_API_KEYS", "hunter2"],
  ["SITEQ_API_KEYS", "ann:"],
  ["SITEQ_API_KEYS", ","],
  ["SITEQ_API_KEYS", "ann:hunter2,bob:hunter2"],
  ["SITEQ_API_KEYZ", "ann:hunter2"],
  ["SITEQ_MAX_POINTS", "1.5"],
  ["SITEQ_MAX_BODY_BYTES", "64MB"],
  ["SITEQ_MAX_RETENTION_SECONDS", "60"],
  ["SITEQ_HEARTBEAT_SECONDS", "1e9"],
  ["SITEQ_PREFIX", "{a}"],
  ["SITEQ_LOG_LEVEL", "loud"],
  ["SITEQ_WEBHOOK_ALLOW", "10/8"],
  ["SITEQ_WEBHOOK_ALLOW", "10.0.0.0/33"],
  ["SITEQ_ALLOWED_HOSTS", "http://a.example"],
])("%s=%s is refused by name, without its value", (name, value) => {
  expect(() => loadSettings({ [name]: value })).toThrow(new RegExp(`^${name} (?!.*hunter2)`));
});

test("all faults are told at once, and other programs' variables are left alone", () => {
  expect(() => loadSettings({ SITEQ_MAX_PAIRS: "0", SITEQ_MAX_POINT: "5" })).toThrow(
    "SITEQ_MAX_PAIRS must be above 0\nSITEQ_MAX_POINT is not a setting; did you mean SITEQ_MAX_POINTS?",
  );
  expect(() => loadSettings({ SITEQ_API_KEY: "a", SITEQ_API_PORT: "tcp://a", SITEQ_PORT: "tcp://a" })).not.toThrow();
});

test("the operations page lists every setting", () => {
  const read: string[] = [];
  loadSettings(new Proxy({}, { get: (_, name: string) => void read.push(name) }));
  const page = readFileSync(new URL("../../docs/operations.md", import.meta.url), "utf8");
  expect(read).toContain("REDIS_URL");
  expect(read.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

test("a log line is JSON, with no password, webhook secret or Redis arguments", () => {
  const lines: string[] = [];
  const logger = createLogger({ logLevel: "info" }, { write: (line) => lines.push(line) });
  const err = Object.assign(new Error("no rediss://me:hunter2@a@db:1/0"), { command: { args: ["hunter2"] } });
  logger.error({ err, note: "whsec_hunter2+/=" }, 'a "quoted"\nline');
  expect(lines[0]).not.toContain("hunter2");
  expect(JSON.parse(lines[0])).toMatchObject({ level: "error", err: { message: "no rediss://db:1/0" } });
});

test("a tile server is off by default, and its URL cannot add to the security policy", () => {
  expect(loadSettings({}).tiles).toBeNull();
  const url = "https://tiles.example:8443/{z}/{x}/{y}.png?key=1";
  expect(loadSettings({ SITEQ_TILE_URL: url }).tiles).toEqual({ url, credit: null });
  const hosts = ["{s}.tiles.example", "a;script-src", "*", "ann:secret@tiles.example"];
  for (const bad of ["https://tiles.example/", ...hosts.map((host) => `https://${host}/{z}/{x}/{y}`)])
    expect(() => loadSettings({ SITEQ_TILE_URL: bad })).toThrow("SITEQ_TILE_URL must be a URL such as");
});
