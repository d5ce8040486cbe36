/** Reads `REDIS_URL`. */

export interface Host {
  host: string;
  port: number;
}

export interface RedisAddress {
  /** One server, the seeds of a Cluster, or Sentinels. */
  hosts: Host[];
  tls: boolean;
  username?: string;
  password?: string;
  db: number;
  /** `name` is what the Sentinels call the primary. The credentials are the Sentinels' own, if those differ. */
  sentinel?: { name: string; username?: string; password?: string };
}

const PARTS = /^redis(s?)(\+sentinel)?:\/\/(?:([^/?#:]*)(?::([^/?#]*))?@)?([^/?#@]+)(\/[^?#]*)?(\?[^#]*)?(?:#.*)?$/;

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

/** `null` if the text is not such a URL. */
export function parseRedisUrl(url: string): RedisAddress | null {
  const [, secure, viaSentinel, username, password, list, path = "", query] = PARTS.exec(url) ?? [];
  const hosts = list?.split(",").map((text) => parseHost(text, viaSentinel ? 26379 : 6379));
  if (!hosts?.every((host) => host !== null)) return null;
  const address = { hosts, tls: secure === "s", username: decode(username), password: decode(password) };
  if (!viaSentinel) return { ...address, db: Number(path.slice(1)) || 0 };

  const [, name, db = "0"] = /^\/([^/]+)(?:\/(\d+))?\/?$/.exec(path) ?? [];
  if (!name) return null;
  const options = new URLSearchParams(query);
  const sentinel = {
    name: decode(name) as string,
    username: options.get("sentinelUsername") ?? undefined,
    password: options.get("sentinelPassword") ?? undefined,
  };
  return { ...address, db: Number(db), sentinel };
}

export function describeHosts({ hosts }: RedisAddress): string {
  return hosts.map(({ host, port }) => `${host.includes(":") ? `[${host}]` : host}:${port}`).join(",");
}
