/** The checks made on connecting to Redis: its data's format version, and its durability settings. */
import type { Client } from "./dial.js";
import { StoreFormatError } from "./errors.js";

/** Raise it with any change to the keys that an older siteq would misread. */
const FORMAT = 1;

export async function checkFormat(client: Client, key: string): Promise<void> {
  const found = await client.get(key);
  // A full Redis refuses the write, and must still be usable for deleting.
  if (found === null) await client.setnx(key, FORMAT).catch(() => {});
  else if (found !== String(FORMAT)) {
    throw new StoreFormatError(
      `Redis holds siteq data of format ${found}, and this version reads only format ${FORMAT}. ` +
        "Upgrade siteq, or use another SITEQ_PREFIX.",
    );
  }
}

/** `info` is the answer to INFO. Hosted services often refuse CONFIG, and then `appendfsync` is not checked. */
export async function durabilityWarnings(client: Client, info: string): Promise<string[]> {
  const warnings: string[] = [];
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? "noeviction";
  if (policy !== "noeviction") {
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
