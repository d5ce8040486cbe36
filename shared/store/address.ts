/** Reads `REDIS_URL`. */

export interface Host {
  host: string;
  port: number;
}

/** The paths of PEM files: a private authority's certificate, and a client certificate with its key. */
export type TlsFiles = Partial<Record<"tlsCa" | "tlsCert" | "tlsKey", string>>;

export interface RedisAddress {
  /** One server, the seeds of a Cluster, or Sentinels. */
  hosts: Host[];
  /** Only with TLS. */
  tls?: TlsFiles;
  username?: string;
  password?: string;
  db: number;
  /** The IP version that host names are resolved to, or 0 for either. */
  family: number;
  /** `name` is what the Sentinels call the primary. The credentials are the Sentinels' own, if those differ. */
  sentinel?: { name: string; username?: string; password?: string };
  /**
   * Why the URL cannot be used as it is written, in words that follow "REDIS_URL". Only a process that connects refuses
   * it, because beside a direct solve the variable may be another program's.
   */
  fault?: string;
}

const PARTS = /^redis(s?)(\+sentinel)?:\/\/(?:([^/?#:]*)(?::([^/?#]*))?@)?([^/?#@]+)(\/[^?#]*)?(\?[^#]*)?(#.*)?$/;
const PATH = /^(?:\/(?<db>\d+))?\/?$/;
const SENTINEL_PATH = /^\/(?<name>[^/]+)(?:\/(?<db>\d+))?\/?$/;
const TLS_KEYS = ["tlsCa", "tlsCert", "tlsKey"];
const SENTINEL_KEYS = ["sentinelUsername", "sentinelPassword"];

/** Text that is not valid percent-encoding, such as a password with a bare `%`, is taken as it is. */
function decode(text: string | undefined): string | undefined {
  try {
    return text ? decodeURIComponent(text) : undefined;
  } catch {
    return text;
  }
}

function parseHost(text: string, defaultPort: number): Host | null {
  if (!text || !URL.canParse(`redis://${text}`)) return null;
  const { hostname, port } = new URL(`redis://${text}`);
  return { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || defaultPort) };
}

/** Says what to write in place of a key that siteq does not read. */
function adviceOn(key: string, known: string[]): string {
  // Were `db` read, a service that has run with it would no longer find its data.
  if (/^(db|database)$/i.test(key)) {
    return "Write the database as the path, as in redis://host:6379/3. Data that was stored with this key is in database 0";
  }
  if (/^(user|username|password)$/i.test(key))
    return "Write the login before the host, as in redis://user:password@host";
  if (/^(ssl|tls)$/i.test(key)) return "For TLS, start the URL with rediss";
  if (TLS_KEYS.includes(key)) return "It is for TLS: start the URL with rediss, or remove the key";
  if (SENTINEL_KEYS.includes(key))
    return "It is for Sentinel: write redis+sentinel://host:26379/NAME, or remove the key";
  return `Remove it. This URL may have ${known.join(", ")}`;
}

function faultInKeys(options: URLSearchParams, known: string[]): string | undefined {
  for (const [key, value] of options) {
    // Anything but a plain name may be the rest of a password with a bare `?` in it, and must not be shown.
    if (!/^[\w.-]+$/.test(key)) return "has a ? that no key follows. Percent-encode any ? or & in a password";
    if (!known.includes(key)) return `has the key ${key}, which siteq does not read. ${adviceOn(key, known)}`;
    if (options.getAll(key).length > 1) return `has the key ${key} twice`;
    if (key === "family" && !/^[046]$/.test(value)) return "must have a family of 4, 6, or 0 for both";
    if (TLS_KEYS.includes(key) && !value) return `must name a file after ${key}=`;
  }
  if (options.has("tlsCert") !== options.has("tlsKey")) return "must have both tlsCert and tlsKey, or neither";
  return undefined;
}

/** `null` if the text is not such a URL. */
export function parseRedisUrl(url: string): RedisAddress | null {
  const [, secure, viaSentinel, username, password, list, path = "", query, fragment] = PARTS.exec(url) ?? [];
  const hosts = list?.split(",").map((text) => parseHost(text, viaSentinel ? 26379 : 6379));
  if (!hosts?.every((host) => host !== null)) return null;
  const place = (viaSentinel ? SENTINEL_PATH : PATH).exec(path)?.groups;
  if (viaSentinel && !place) return null;

  const options = new URLSearchParams(query);
  const option = (key: string): string | undefined => options.get(key) ?? undefined;
  const known = ["family", ...(secure ? TLS_KEYS : []), ...(viaSentinel ? SENTINEL_KEYS : [])];
  const name = decode(place?.name);
  return {
    hosts,
    tls: secure ? { tlsCa: option("tlsCa"), tlsCert: option("tlsCert"), tlsKey: option("tlsKey") } : undefined,
    username: decode(username),
    password: decode(password),
    db: Number(place?.db ?? 0),
    family: Number(option("family") ?? 0),
    sentinel: name ? { name, username: option("sentinelUsername"), password: option("sentinelPassword") } : undefined,
    fault:
      (fragment && "has a #, and what follows it would be ignored. Write it as %23, or remove it") ||
      (!place && "must have a database's number as its path, as in redis://host:6379/3, or no path") ||
      faultInKeys(options, known),
  };
}

export function describeHosts({ hosts }: RedisAddress): string {
  return hosts.map(({ host, port }) => `${host.includes(":") ? `[${host}]` : host}:${port}`).join(",");
}
