/** Every setting of the service, read from the environment and checked once, at start-up. */
import { distance } from "fastest-levenshtein";
import * as z from "zod";
import { InputError } from "./errors.js";
import { DEFAULT_LIMITS, LIMIT_VARIABLES, type Limits } from "./limits.js";
import { type OwnerLimitTable, parseOwnerLimits } from "./owner-limits.js";
import { parseRedisUrl } from "./store/address.js";
import { type BlobSettings, parseBlobUrl, readAwsSettings } from "./store/blobs/address.js";
import { isTileUrl, type Tiles } from "./tiles.js";
import { isAllowEntry } from "./webhook/guard.js";

export type Environment = Record<string, string | undefined>;

export interface ApiKey {
  owner: string;
  secret: string;
}

export interface WebhookSettings {
  /** Addresses, CIDR ranges, `loopback` and `private`: what webhooks may reach besides the public internet. */
  allow: string[];
  timeoutSeconds: number;
  /** The first wait between attempts. Later ones grow from it. */
  retrySeconds: number;
  /** How long attempts go on. */
  retryForSeconds: number;
}

export interface WakeSettings {
  /** Where to ask for a worker. With `null`, nothing is asked. */
  url: string | null;
  secret: string | null;
  /** No call is made while this many workers run or are on their way. */
  maxWorkers: number;
}

export interface Settings {
  /** May hold a password: never log it. */
  redisUrl: string;
  /** The embedded Redis's `maxmemory`. Without it, that is worked out from the machine. */
  redisMemoryMb?: number;
  prefix: string;
  /** Where large values live. Without it, they are in Redis. */
  blobs?: BlobSettings | null;
  /** How many of Redis's replicas must have a submit before it is acknowledged. */
  minReplicas: number;
  retentionSeconds: number;
  /** The longest retention that a request may ask for. Without it, that is `retentionSeconds`. */
  maxRetentionSeconds?: number;
  logLevel: z.infer<typeof logLevel>;
  /** With no keys, the service is keyless. */
  apiKeys: ApiKey[];
  /** Host names that a keyless service answers to, besides loopback. `*` admits all. */
  allowedHosts: string[];
  /** Origins whose pages may call a service that has keys. `*` admits all. */
  corsOrigins: string[];
  heartbeatSeconds: number;
  /** `Prefer: wait` is cut to this. */
  maxWaitSeconds: number;
  /** How long a silent worker keeps its jobs. */
  leaseSeconds: number;
  /** Tries before a job that keeps crashing fails. */
  maxAttempts: number;
  /** With no `memoryMb`, it is worked out from the machine and the slots. */
  pool: { memoryMb?: number; recycleJobs: number; recycleMb: number };
  limits: Limits;
  ownerLimits?: OwnerLimitTable;
  webhook: WebhookSettings;
  wake: WakeSettings;
  /** With `null`, the dashboard asks no other host for anything. */
  tiles: Tiles | null;
}

/** The longest delay that a Node timer takes. */
export const TIMER_SECONDS = 2_147_483;
/** The commands read these, so they must not be reported as misspelt settings. */
const CLIENT_VARIABLES = ["SITEQ_URL", "SITEQ_API_KEY"];

const positive = z.coerce.number("must be a number").positive("must be above 0");
const count = positive.int("must be a whole number");
const countFromZero = z.coerce.number("must be a number").int("must be a whole number").min(0, "must be at least 0");
const seconds = positive.max(10 * 365 * 24 * 3600, "must be at most ten years");
const timerSeconds = positive.max(TIMER_SECONDS, `must be at most ${TIMER_SECONDS}`);
const list = z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean));
const logLevel = z.enum(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent");
const redisUrl = z.string().refine(parseRedisUrl, {
  error:
    "must be a URL such as redis://127.0.0.1:6379, rediss://:password@host:6380 or " +
    "redis+sentinel://host1:26379,host2:26379/NAME, with any / ? or # in the password percent-encoded",
});
const blobUrl = z.string().refine(parseBlobUrl, {
  error: "must be a URL such as file:///var/lib/siteq or s3://bucket/prefix, with no password, port or query",
});
const httpUrl = z.url({ protocol: /^https?$/, error: "must be an http or https URL" });
const tileUrl = z.string().refine(isTileUrl, {
  error: "must be a URL such as https://tiles.example/{z}/{x}/{y}.png, with one fixed host and no password",
});
const bearer = z.string().regex(/^[\x21-\x7e]+$/, "may hold only printable ASCII characters, and no space");
const prefix = z.string().regex(/^[\w.:-]{1,100}$/, "may hold only letters, digits and . : _ -");
const allowList = list.refine((entries) => entries.every(isAllowEntry), {
  error: "must list addresses, ranges such as 10.0.0.0/8, or the words loopback and private",
});
const hostList = list
  .transform((hosts) => hosts.map((host) => host.toLowerCase()))
  .refine((hosts) => hosts.every((host) => /^(\*|[\w.-]+|\[[\da-f:.]+\])$/.test(host)), {
    error: "must list host names, with no scheme or port",
  });
const originList = list
  .refine((all) => all.every((one) => one === "*" || (/^https?:\/\/[^/\\?#@*]+\/?$/i.test(one) && URL.canParse(one))), {
    error: "must list origins such as https://maps.example.com or http://localhost:5173, with no path, or be *",
  })
  .transform((origins) => origins.map((origin) => (origin === "*" ? origin : new URL(origin).origin)));
const apiKeys = list
  .refine((pairs) => pairs.length > 0 && pairs.every((pair) => /^[\w.@-]{1,64}:[\x21-\x7e]+$/.test(pair)), {
    error: "must be owner:secret pairs with commas between them; an owner is up to 64 letters, digits and . @ _ -",
  })
  .transform((pairs) =>
    pairs.map((pair) => ({ owner: pair.slice(0, pair.indexOf(":")), secret: pair.slice(pair.indexOf(":") + 1) })),
  )
  .refine((keys) => new Set(keys.map((key) => key.secret)).size === keys.length, "must not use one secret twice");

/** Throws an `InputError` that lists every bad setting by name. Values are never echoed, as some are secrets. */
export function loadSettings(env: Environment = process.env): Settings {
  const known = [...CLIENT_VARIABLES];
  const faults: string[] = [];

  function read<Value>(name: string, schema: z.ZodType<Value>, fallback: Value): Value {
    known.push(name);
    const text = env[name]?.trim();
    if (!text) return fallback;
    const parsed = schema.safeParse(text);
    if (parsed.success) return parsed.data;
    faults.push(`${name} ${parsed.error.issues[0].message}`);
    return fallback;
  }

  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    limits[name] = read(LIMIT_VARIABLES[name], name.endsWith("Seconds") ? timerSeconds : count, limits[name]);
  }
  const tiles = {
    url: read("SITEQ_TILE_URL", tileUrl, ""),
    credit: read<string | null>("SITEQ_TILE_CREDIT", z.string(), null),
  };
  const blobs = { url: read("SITEQ_BLOB_URL", blobUrl, ""), aws: readAwsSettings(env) };
  const settings: Settings = {
    redisUrl: read("REDIS_URL", redisUrl, "redis://127.0.0.1:6379"),
    redisMemoryMb: read<number | undefined>("SITEQ_REDIS_MEMORY_MB", count, undefined),
    prefix: read("SITEQ_PREFIX", prefix, "siteq"),
    blobs: blobs.url ? blobs : null,
    minReplicas: read("SITEQ_MIN_REPLICAS", countFromZero, 0),
    retentionSeconds: read("SITEQ_RETENTION_SECONDS", seconds, 7 * 24 * 3600),
    maxRetentionSeconds: read<number | undefined>("SITEQ_MAX_RETENTION_SECONDS", seconds, undefined),
    logLevel: read("SITEQ_LOG_LEVEL", logLevel, "info"),
    apiKeys: read("SITEQ_API_KEYS", apiKeys, []),
    allowedHosts: read("SITEQ_ALLOWED_HOSTS", hostList, []),
    corsOrigins: read("SITEQ_CORS_ORIGINS", originList, []),
    heartbeatSeconds: read("SITEQ_HEARTBEAT_SECONDS", timerSeconds, 15),
    maxWaitSeconds: read("SITEQ_MAX_WAIT_SECONDS", timerSeconds, 600),
    leaseSeconds: read("SITEQ_LEASE_SECONDS", timerSeconds.min(1, "must be at least 1"), 15),
    maxAttempts: read("SITEQ_MAX_ATTEMPTS", count, 3),
    pool: {
      memoryMb: read<number | undefined>("SITEQ_SOLVER_MEMORY_MB", count, undefined),
      recycleJobs: read("SITEQ_SOLVER_RECYCLE_JOBS", count, 10_000),
      recycleMb: read("SITEQ_SOLVER_RECYCLE_MB", count, 512),
    },
    limits,
    ownerLimits: read("SITEQ_OWNER_LIMITS", z.string().transform(parseOwnerLimits), {}),
    webhook: {
      allow: read("SITEQ_WEBHOOK_ALLOW", allowList, []),
      timeoutSeconds: read("SITEQ_WEBHOOK_TIMEOUT_SECONDS", timerSeconds, 15),
      retrySeconds: read("SITEQ_WEBHOOK_RETRY_SECONDS", seconds, 5),
      retryForSeconds: read("SITEQ_WEBHOOK_RETRY_FOR_SECONDS", seconds, 3 * 24 * 3600),
    },
    wake: {
      url: read<string | null>("SITEQ_WAKE_URL", httpUrl, null),
      secret: read<string | null>("SITEQ_WAKE_SECRET", bearer, null),
      maxWorkers: read("SITEQ_WAKE_MAX_WORKERS", count, 10),
    },
    tiles: tiles.url ? tiles : null,
  };

  if ((settings.maxRetentionSeconds ?? Infinity) < settings.retentionSeconds) {
    faults.push(`SITEQ_MAX_RETENTION_SECONDS must be at least SITEQ_RETENTION_SECONDS, ${settings.retentionSeconds}`);
  }
  const owners = ["*", ...settings.apiKeys.map(({ owner }) => owner)];
  const stranger = Object.keys(settings.ownerLimits ?? {}).find((owner) => !owners.includes(owner));
  if (stranger !== undefined && settings.apiKeys.length > 0) {
    faults.push(`SITEQ_OWNER_LIMITS names the owner ${JSON.stringify(stranger)}, who has no key in SITEQ_API_KEYS`);
  }

  // Only names close to a real one are refused, because Kubernetes sets SITEQ_ variables for a service named siteq.
  for (const name of Object.keys(env).filter((name) => name.startsWith("SITEQ_") && !known.includes(name))) {
    const meant = known.find((candidate) => distance(candidate, name) <= 2);
    if (meant) faults.push(`${name} is not a setting; did you mean ${meant}?`);
  }
  if (faults.length > 0) throw new InputError(faults.join("\n"));
  return settings;
}
