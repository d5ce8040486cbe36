/** Where blobs live, as `SITEQ_BLOB_URL` and the `AWS_*` variables say. */
import { fileURLToPath } from "node:url";

export interface Bucket {
  bucket: string;
  /** Empty, or with a slash at its end. */
  prefix: string;
}

export interface BlobSettings {
  url: string;
  /** What is left out is found as the AWS SDK finds it, in a profile or from a role. */
  aws?: {
    endpoint?: string;
    region?: string;
    credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
  };
}

/** A blob store's own operations. Each may take any time, and any error counts as an outage. */
export interface BlobMedium {
  /** Makes the place for the names that start with `folder` and a slash. */
  create(folder: string): Promise<void>;
  /** Resolves only when the bytes would survive a crash. */
  put(name: string, bytes: Buffer, signal: AbortSignal): Promise<void>;
  get(name: string, signal: AbortSignal): Promise<Buffer | null>;
  /** A name with no blob is no error. */
  remove(name: string, signal: AbortSignal): Promise<void>;
  close(): void;
}

/** `null` for anything else, which includes a URL with a part that would have no effect. */
export function parseBlobUrl(text: string): { folder: string } | Bucket | null {
  try {
    const url = new URL(text);
    if (url.search || url.hash || url.username || url.password || url.port) return null;
    if (/^file:\/\//i.test(text)) return { folder: fileURLToPath(url) };
    if (url.protocol !== "s3:" || !url.hostname) return null;
    const path = decodeURIComponent(url.pathname).split("/").filter(Boolean);
    return { bucket: url.hostname, prefix: path.map((step) => `${step}/`).join("") };
  } catch {
    return null;
  }
}

export function readAwsSettings(env: Record<string, string | undefined>): BlobSettings["aws"] {
  const read = (...names: string[]): string | undefined => names.map((name) => env[name]?.trim()).find(Boolean);
  const [accessKeyId, secretAccessKey] = [read("AWS_ACCESS_KEY_ID"), read("AWS_SECRET_ACCESS_KEY")];
  const sessionToken = read("AWS_SESSION_TOKEN");
  return {
    endpoint: read("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"),
    region: read("AWS_REGION", "AWS_DEFAULT_REGION"),
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined,
  };
}
