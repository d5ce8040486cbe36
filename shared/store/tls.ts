/** TLS to Redis: whom siteq trusts, and the certificate that it shows. */
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import {
  type ConnectionOptions,
  checkServerIdentity,
  createSecureContext,
  type PeerCertificate,
  type SecureContext,
} from "node:tls";
import { InputError, messageOf } from "../errors.js";
import type { Host, TlsFiles } from "./address.js";

/** Runs one step of reading the files, so that its failure can say which key of the URL is wrong. */
function step<Value>(fault: string, run: () => Value): Value {
  try {
    return run();
  } catch (error) {
    throw new InputError(`REDIS_URL ${fault}: ${messageOf(error)}`);
  }
}

function loadContext(files: TlsFiles): SecureContext {
  const [ca, cert, key] = (["tlsCa", "tlsCert", "tlsKey"] as const).map((name) => {
    const path = files[name];
    if (!path) return undefined;
    const pem = step(`has a ${name} that cannot be read`, () => readFileSync(path, "utf8"));
    // Node would take any text as a list of no authorities.
    if (name !== "tlsKey") step(`has a ${name} that is no certificate in PEM form`, () => new X509Certificate(pem));
    return pem;
  });
  const fault = "has a tlsKey that is not the key of tlsCert, in PEM form and with no passphrase";
  return step(fault, () => createSecureContext({ ca, cert, key }));
}

/** ioredis copies these options for each connection, to whichever server. Throws `InputError` if a file is wrong. */
export function tlsOptions(files: TlsFiles, hosts: Host[]): ConnectionOptions {
  let context = loadContext(files);
  return {
    servername: isIP(hosts[0].host) ? undefined : hosts[0].host,
    /** The files are read anew, so a renewed certificate needs no restart. While they are half replaced, the last serve. */
    get secureContext(): SecureContext {
      try {
        context = loadContext(files);
      } catch {}
      return context;
    },
    /**
     * A certificate is for the host that was dialled, or for one of the URL's, because Sentinels and Clusters often
     * announce bare addresses. Node passes `servername` as the name, and has the connection's own options in `this`.
     */
    checkServerIdentity(this: ConnectionOptions, name: string, certificate: PeerCertificate): Error | undefined {
      if (hosts.some(({ host }) => !checkServerIdentity(host, certificate))) return undefined;
      return checkServerIdentity(this.host ?? name, certificate);
    },
  };
}
