import { createHash, timingSafeEqual } from "node:crypto";
import type { ApiKey } from "../../shared/settings.js";
import { HttpError } from "../problem.js";

/** Who owns everything on a keyless service. A key made for this owner later on finds that work again. */
const KEYLESS_OWNER = "default";

export type Authenticate = (authorization: string | undefined) => string;

/** Digests are all one length, so a comparison shows neither a secret's content nor its length. */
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
    // Every key is compared, wherever the match is.
    const [match] = keys.filter(({ digest }) => timingSafeEqual(digest, presented));
    if (match) return match.owner;
    const detail = secret
      ? "The API key is not valid."
      : "This service needs an API key, as Authorization: Bearer KEY.";
    throw new HttpError(401, detail, { "WWW-Authenticate": 'Bearer realm="siteq"' });
  };
}
