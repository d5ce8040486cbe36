/**
 * A service with no API keys trusts whoever can reach it. So it listens only on loopback, and it refuses requests from
 * other sites' pages in the user's browser, which it recognises by `Origin` or, after DNS rebinding, by `Host`.
 */
import { lookup } from "node:dns/promises";
import type { NextFunction, Request, RequestHandler, Response } from "express";
import ipaddr from "ipaddr.js";
import { InputError } from "../../shared/errors.js";
import type { Settings } from "../../shared/settings.js";
import { literalAddress } from "../../shared/webhook/guard.js";
import { HttpError } from "../problem.js";

function isLoopback(address: string): boolean {
  return ipaddr.isValid(address) && ipaddr.process(address).range() === "loopback";
}

export async function isLoopbackHost(host: string): Promise<boolean> {
  const addresses = host ? await lookup(host, { all: true }).catch(() => []) : [];
  return addresses.length > 0 && addresses.every(({ address }) => isLoopback(address));
}

/** Throws `InputError` if a service with no keys is about to listen on `host`, and that is more than loopback. */
export async function checkBinding(
  host: string,
  { apiKeys }: Pick<Settings, "apiKeys">,
  { allowNoKeys = false }: { allowNoKeys?: boolean } = {},
): Promise<void> {
  if (apiKeys.length > 0 || allowNoKeys || (await isLoopbackHost(host))) return;
  throw new InputError(
    `With no API keys, anyone who can reach ${JSON.stringify(host)} could read and delete every job. ` +
      "Set SITEQ_API_KEYS=owner:secret, listen on 127.0.0.1, or pass --allow-no-keys.",
  );
}

function toUrl(text: string): URL | null {
  return URL.canParse(text) ? new URL(text) : null;
}

function isOwnHost(url: URL, localAddress: string | undefined, allowedHosts: string[]): boolean {
  if (allowedHosts.includes(url.hostname) || allowedHosts.includes("*")) return true;
  const address = literalAddress(url);
  if (!address) return url.hostname === "localhost" || url.hostname.endsWith(".localhost");
  // DNS rebinding needs a host name, so the literal address that the client connected to is safe.
  const reached = localAddress && ipaddr.process(localAddress).toString();
  return isLoopback(address) || ipaddr.process(address).toString() === reached;
}

export function refuseForeignPages(allowedHosts: string[]): RequestHandler {
  return (req: Request, _res: Response, next: NextFunction): void => {
    const { host, origin } = req.headers;
    // No browser leaves Host out, but some health checkers do.
    const own = toUrl(`http://${host ?? "localhost"}`);
    if (!own || !isOwnHost(own, req.socket.localAddress, allowedHosts)) {
      const detail =
        "A service with no API keys refuses this Host. Set SITEQ_API_KEYS, or add it to SITEQ_ALLOWED_HOSTS.";
      throw new HttpError(403, detail);
    }
    if (origin !== undefined && toUrl(origin)?.host !== own.host) {
      throw new HttpError(403, "A service with no API keys refuses requests from pages of another Origin.");
    }
    next();
  };
}
