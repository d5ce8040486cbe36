import { createHash, timingSafeEqual } from "node:crypto";
import type { ApiKey } from "../../shared/settings.js";
import { HttpError } from "../problem.js";

/** The owner of all work on a keyless service. An API key that is later made for this owner reaches that work. */
const KEYLESS_OWNER = "default";

export type Authenticate = (authorization: string | undefined) => string;

/** All digests have the same length, so the time of a comparison reveals neither a secret's content nor its length. */
function digestOf(secret: string): Buffer {
  return createHash("sha256").update(secret).digest();
}

/** Makes the function that turns an `Authorization` header into an owner, or throws a 401. */
export function authenticator(apiKeys: ApiKey[]): Authenticate {
  if (apiKeys.length === 0) return () => KEYLESS_OWNER;
  const keys = apiKeys.map(({ owner, secret }) => ({ owner, digest: digestOf(secret) }));
  return (authorization: string | undefined): string => {
    const secret = /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
    const presented = digestOf(secret ?? "");
    // Every key is compared even after a match, so that the time does not reveal which one matched.
    const [match] = keys.filter(({ digest }) => timingSafeEqual(digest, presented));
    if (match) return match.owner;
    const detail = secret
      ? "The API key is not valid."
      : "This service needs an API key, as Authorization: Bearer KEY.";
    throw new HttpError(401, detail, { "WWW-Authenticate": 'Bearer realm="siteq"' });
  };
}
