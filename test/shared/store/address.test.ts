import { expect, test } from "vitest";
import { hideSecrets } from "../../../shared/logger.js";
import { describeHosts, parseRedisUrl } from "../../../shared/store/address.js";
import { Dialer } from "../../../shared/store/dial.js";

test.each([
  ["redis://db", "db:6379", { db: 0, tls: undefined, fault: undefined, username: undefined, password: undefined }],
  [
    "rediss://me:p%40ss@[::1]:6380/2?family=6",
    "[::1]:6380",
    { db: 2, tls: {}, family: 6, fault: undefined, username: "me", password: "p@ss" },
  ],
  ["redis://:50%:a@b@db/", "db:6379", { password: "50%:a@b" }],
  ["redis://a:1,b:2,c", "a:1,b:2,c:6379", {}],
  ["redis+sentinel://u:p@a,b:2/main", "a:26379,b:2", { db: 0, password: "p", sentinel: { name: "main" } }],
  ["rediss+sentinel://a/main/3?sentinelPassword=s", "a:26379", { db: 3, tls: {}, sentinel: { password: "s" } }],
])("%s", (url, hosts, rest) => {
  expect(parseRedisUrl(url)).toMatchObject(rest);
  expect(describeHosts(parseRedisUrl(url))).toBe(hosts);
});

test.each(["redis://", "redis://a:x", "redis://a,", "redis://:p/w@a", "redis+sentinel://a", "redis+sentinel://a/b/c"])(
  "%s is refused",
  (url) => expect(parseRedisUrl(url)).toBeNull(),
);

test.each([
  ["redis://a?db=3", /key db.*redis:\/\/host:6379\/3.*in database 0/],
  ["redis://a?password=hunter2", /key password.*user:password@host/],
  ["redis://a?ssl=true", /key ssl.*rediss/],
  ["redis://a?tlsCa=ca.pem", /key tlsCa.*rediss/],
  ["redis://a?sentinelPassword=hunter2", /redis\+sentinel/],
  ["rediss://a?ssl_ca_certs=ca.pem", /key ssl_ca_certs.*may have family, tlsCa, tlsCert, tlsKey/],
  ["rediss://a?tlsCert=c.pem", /both tlsCert and tlsKey/],
  ["rediss://a?tlsCa=", /must name a file/],
  ["redis://a?family=4&family=6", /family twice/],
  ["redis://a?family=5", /family of 4, 6/],
  ["redis://a/three", /database's number/],
  ["redis://a/-1", /database's number/],
  ["redis://me:1?hunter2@a", /Percent-encode/],
  ["redis://me:1#hunter2@a", /%23/],
])("%s is not dialled, and the message says what to write without showing a password", (url, advice) => {
  expect(() => new Dialer(url)).toThrow(advice);
  expect(parseRedisUrl(url)?.fault).not.toContain("hunter2");
});

test("the log hides both passwords of a Sentinel URL", () => {
  expect(hideSecrets("redis+sentinel://:hunter2@a,b/main?sentinelPassword=hunter2")).not.toContain("hunter2");
});
