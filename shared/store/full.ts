/** Why Redis refuses a write as "out of memory". */
import type { Client } from "./dial.js";

/** The embedded Redis is given this `maxmemory` while its disk is full. No server would have it otherwise. */
export const DISK_FULL_MAXMEMORY = 28;

export async function whyFull(client: Client): Promise<string> {
  const info = await client.info("memory").catch(() => "");
  return Number(/^maxmemory:(\d+)/m.exec(info)?.[1]) === DISK_FULL_MAXMEMORY
    ? "The disk that holds the service's data is full. Delete ended work, or free room on it."
    : "Redis is full. Delete ended work, or raise maxmemory.";
}
