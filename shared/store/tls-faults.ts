/** Says why a TLS connection to Redis fails, and what to put in `REDIS_URL`. */
import { type ConnectionOptions, connect } from "node:tls";
import type { Host } from "./address.js";

/** A server that has not hung up this long after its last byte has accepted the connection. */
const PROBE_MS = 2_000;

/** `null` for an error that is not about certificates. Node's and OpenSSL's words may be inside those of ioredis. */
export function explainTls(message: string, hasCertificate: boolean): string | null {
  const alert = /alert (certificate \w+|(?:bad|unsupported) certificate|unknown ca|handshake failure)/.exec(
    message,
  )?.[1];
  if (alert && hasCertificate) return `it refuses the client certificate in REDIS_URL's tlsCert (${alert})`;
  if (alert) {
    // Before TLS 1.3, this alert also stands for having no cipher in common.
    const asks = alert === "handshake failure" ? "refuses the handshake, and probably asks" : "asks";
    return `it ${asks} for a client certificate. Add tlsCert=FILE&tlsKey=FILE to REDIS_URL, after a ?`;
  }
  const distrust = /self.signed certificate[ a-z]*|unable to (verify|get)[ a-z]+ certificate/.exec(message)?.[0];
  if (distrust) return `${distrust}. To trust a private authority, add tlsCa=FILE to REDIS_URL, after a ?`;
  return /Hostname\/IP does not match.*|certificate (has expired|is not yet valid)/.exec(message)?.[0] ?? null;
}

/**
 * Connects, sends nothing, and resolves with the error's message, or an empty one. ioredis reports a Sentinel's or a
 * Cluster node's refusal only as a closed connection, and a write can fail before the refusal is read.
 */
export function probeTls(host: Host, options: ConnectionOptions): Promise<string> {
  return new Promise((resolve) => {
    const socket = connect({ ...host, ...options });
    socket.on("error", ({ message }: Error) => resolve(message)).on("close", () => resolve(""));
    socket.setTimeout(PROBE_MS, () => socket.destroy());
    socket.resume().unref();
  });
}
