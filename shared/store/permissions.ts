/** The commands and channels that siteq needs. docs/storage.md gives them as an ACL rule. */
import { messageOf } from "../errors.js";
import type { Client } from "./dial.js";

/** The commands of siteq's scripts and of BullMQ, by the least number of arguments that they take. */
const COMMANDS_BY_ARITY = [
  "TIME",
  "DEL EXISTS GET HGETALL HKEYS HVALS INCR LLEN LPOP PERSIST PTTL SCARD SMEMBERS UNLINK ZCARD ZPOPMIN",
  "BZPOPMIN HDEL HEXISTS HGET HMGET LINDEX LPOS LPUSH PEXPIRE RENAME RPOPLPUSH RPUSH SADD SET SREM ZREM ZSCORE",
  "HINCRBY HMSET HSET HSETNX LRANGE LREM LTRIM XTRIM ZADD ZCOUNT ZRANGE ZRANGEBYSCORE ZREMRANGEBYRANK " +
    "ZREMRANGEBYSCORE ZREVRANGE ZREVRANGEBYSCORE",
  "XADD",
];

const ARITIES = new Map(COMMANDS_BY_ARITY.flatMap((names, arity) => names.split(" ").map((name) => [name, arity])));

export const COMMANDS: string[] = [...ARITIES.keys()];

/** A Lua expression for whether the user may run a command on siteq's keys. */
function mayRun(command: string): string {
  return `redis.acl_check_cmd('${command}'${", KEYS[1]".repeat(ARITIES.get(command) ?? 0)})`;
}

/**
 * Lua that refuses to go on unless every command in `source` is permitted. Redis does not roll a script back, so a
 * refusal after its first write would leave the data half changed. Redis before 7.0 cannot be asked.
 */
export function guardFor(source: string): string {
  const used = COMMANDS.filter((command) => source.includes(`'${command}'`));
  const refusal = "redis.error_reply('NOPERM the user may not run a command that siteq needs')";
  return `if redis.acl_check_cmd and not (${used.map(mayRun).join(" and ")}) then return ${refusal} end`;
}

const PROBE = `
local missing = {}
if not redis.acl_check_cmd then return missing end
local function need(permission, isGranted) if not isGranted then table.insert(missing, permission) end end
${COMMANDS.map((command) => `need('+${command.toLowerCase()}', ${mayRun(command)})`).join("\n")}
need('+evalsha', redis.acl_check_cmd('EVALSHA', '', '0'))
if ARGV[1] ~= '0' then need('+wait', redis.acl_check_cmd('WAIT', '0', '0')) end
need('channels', redis.acl_check_cmd('PUBLISH', KEYS[1] .. 'revoked', '') and
  redis.acl_check_cmd('SUBSCRIBE', KEYS[1] .. 'changes:0'))
return missing`;

/** Throws an error that names the permissions without which siteq cannot work, and returns warnings about the others. */
export async function checkPermissions(client: Client, prefix: string, minReplicas: number): Promise<string[]> {
  const missing = (await client.eval(PROBE, 1, prefix, minReplicas).catch((error: unknown) => {
    if (!messageOf(error).startsWith("NOPERM")) throw error;
    return [/'eval'/.test(messageOf(error)) ? "+eval" : `~${prefix}*`];
  })) as string[];
  const needed = missing.filter((permission) => permission !== "channels");
  if (needed.length > 0) throw new Error(`its user lacks the ACL permissions ${needed.join(" ")}`);
  if (missing.length === 0) return [];
  return [
    `The Redis user lacks the ACL permissions &${prefix}* +publish +subscribe for channels. ` +
      "Events, waits and cancels come up to 3 s late.",
  ];
}
