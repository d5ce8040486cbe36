/** The content of a Redis as the commands that write it. Unlike an RDB file, any version of Redis can load them. */
import { isUtf8 } from "node:buffer";
import type { Redis } from "ioredis";

type Argument = string | { base64: string };
export type RedisCommand = [name: string, key: string, ...values: Argument[]];

function toArgument(bytes: Buffer): Argument {
  return isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString("base64") };
}

async function dumpKey(redis: Redis, key: string): Promise<RedisCommand[]> {
  const type = await redis.type(key);
  switch (type) {
    case "none":
      return [];
    case "string":
      return [["SET", key, (await redis.get(key)) as string]];
    case "list":
      return [["RPUSH", key, ...(await redis.lrange(key, 0, -1))]];
    case "set":
      return [["SADD", key, ...(await redis.smembers(key))]];
    case "zset":
      // Redis gives each member before its score, and takes it after.
      return [["ZADD", key, ...((await redis.call("ZRANGE", key, 0, -1, "WITHSCORES")) as string[]).reverse()]];
    case "hash":
      return Object.entries(await redis.hgetallBuffer(key)).map(([field, bytes]) => [
        "HSET",
        key,
        field,
        toArgument(bytes),
      ]);
    case "stream":
      return (await redis.xrange(key, "-", "+")).map(([id, fields]) => ["XADD", key, id, ...fields]);
    default:
      throw new Error(`${key} has the type ${type}, which cannot be dumped`);
  }
}

export async function dump(redis: Redis): Promise<RedisCommand[]> {
  const commands: RedisCommand[] = [];
  for (const key of (await redis.keys("*")).sort()) {
    const lifeMs = await redis.pttl(key);
    commands.push(...(await dumpKey(redis, key)));
    if (lifeMs >= 0) commands.push(["PEXPIRE", key, String(lifeMs)]);
  }
  return commands;
}

export async function restore(redis: Redis, commands: RedisCommand[]): Promise<void> {
  for (const [name, ...values] of commands) {
    await redis.call(name, ...values.map((one) => (typeof one === "string" ? one : Buffer.from(one.base64, "base64"))));
  }
}
