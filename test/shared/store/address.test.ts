import { expect, test } from "vitest";
import { hideSecrets } from "../../../shared/logger.js";
import { describeHosts, parseRedisUrl } from "../../../shared/store/address.js";

test.each([
  ["redis://db", "db:6379", { db: 0, tls: false, username: undefined, password: undefined }],
  ["rediss://me:p%40ss@[::1]:6380/2?family=6", "[::1]:6380", { db: 2, tls: true, username: "me", password: "p@ss" }],
  ["redis://:50%:a@b@db/", "db:6379", { password: "50%:a@b" }],
  ["redis://a:1,b:2,c", "a:1,b:2,c:6379", {}],
  ["redis+sentinel://u:p@a,b:2/main", "a:26379,b:2", { db: 0, password: "p", sentinel: { name: "main" } }],
  ["rediss+sentinel://a/main/3?sentinelPassword=s", "a:26379", { db: 3, tls: true, sentinel: { password: "s" } }],
])("%s", (url, hosts, rest) => {
  expect(parseRedisUrl(url)).toMatchObject(rest);
  expect(describeHosts(parseRedisUrl(url))).toBe(hosts);
});

test.each(["redis://", "redis://a:x", "redis://a,", "redis://:p/w@a", "redis+sentinel://a", "redis+sentinel://a/b/c"])(
  "%s is refused",
  (url) => expect(parseRedisUrl(url)).toBeNull(),
);

test("the log hides both passwords of a Sentinel URL", () => {
  expect(hideSecrets("redis+sentinel://:hunter2@a,b/main?sentinelPassword=hunter2")).not.toContain("hunter2");
});
