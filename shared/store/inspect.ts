/** Checks the version and the settings of Redis, which decide whether it keeps its data. */
import type { Client } from "./dial.js";

/** `info` is the answer to INFO. Hosted services often refuse CONFIG, and then `appendfsync` is not checked. */
export async function serverWarnings(client: Client, info: string): Promise<string[]> {
  const warnings: string[] = [];
  const version = /^redis_version:([1-6]\.\S+)/m.exec(info)?.[1];
  if (version) {
    warnings.push(`Redis ${version} is too old: siteq needs 7.0 or later, to check its permissions before it writes.`);
  }
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? "noeviction";
  // The volatile policies evict only keys that expire. Of siteq's keys only BullMQ's locks do, and their loss is harmless.
  if (policy.startsWith("allkeys")) {
    warnings.push(`Redis evicts keys when full (maxmemory-policy ${policy}): JOBS CAN BE LOST. Set it to noeviction.`);
  }
  if (/^aof_enabled:0/m.test(info)) {
    warnings.push("Redis is not durable (appendonly no): JOBS ARE LOST if it restarts. Set appendonly yes.");
  } else {
    const [, fsync = "always"] = (await client.config("GET", "appendfsync").catch(() => [])) as string[];
    if (fsync !== "always") {
      warnings.push(
        `Redis is not fully durable (appendfsync ${fsync}): JOBS CAN BE LOST in a crash. Set it to always.`,
      );
    }
  }
  return warnings;
}
