/** HTTP for the client: time-outs, retries and errors. It uses only what browsers have too. */
import { type FieldError, messageOf } from "../shared/errors.js";

export interface ClientOptions {
  /** Default `http://127.0.0.1:8080`. */
  url?: string;
  apiKey?: string;
  /** How long a call goes on trying while the service is down or busy. Default 120; 0 tries once. */
  retrySeconds?: number;
  /** How long the service may stay silent before a try counts as failed. Default 60. */
  timeoutSeconds?: number;
  /** Called before each new try. */
  onRetry?: (error: SiteqError) => void;
}

/** An RFC 9457 error body. */
export interface Problem {
  title?: string;
  detail?: string;
  errors?: FieldError[];
  [extension: string]: unknown;
}

export class SiteqError extends Error {
  override readonly name: string = "SiteqError";
  /** The invalid fields of a refused request. */
  readonly errors: FieldError[];

  constructor(
    message: string,
    /** `null` when there was no answer. */
    readonly status: number | null = null,
    readonly problem: Problem | null = null,
    readonly retryAfterSeconds: number = 0,
  ) {
    super(message);
    this.errors = problem?.errors ?? [];
  }
}

export interface Call {
  method?: "GET" | "POST" | "DELETE";
  path: string;
  query?: object;
  headers?: Record<string, string>;
  body?: string | Uint8Array<ArrayBuffer> | Blob | FormData;
  signal?: AbortSignal;
  /** Called with the headers of each successful answer. */
  onHeaders?: (headers: Headers) => void;
}

const RETRIED_STATUSES: readonly (number | null)[] = [null, 408, 429, 502, 503, 504];
/** An address that has never answered is retried only this long, because it is more likely a mistake than an outage. */
const FIRST_CONTACT_SECONDS = 1.5;
const NOBODY_THERE = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|bad port|SSL|CERT|certificate/;
/** An upload is given as long as it would take at this rate. */
const SLOW_BYTES_PER_SECOND = 50_000;

function sizeOf(body: Call["body"] = ""): number {
  if (!(body instanceof FormData)) return body instanceof Blob ? body.size : body.length;
  let size = 0;
  body.forEach((part) => {
    size += sizeOf(part);
  });
  return size;
}

function utf8(): InstanceType<typeof TextDecoder> {
  return new TextDecoder("utf-8", { ignoreBOM: true });
}

export function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      signal?.aborted ? reject(signal.reason) : resolve();
    };
    const timer = setTimeout(end, seconds * 1000);
    signal?.addEventListener("abort", end);
  });
}

async function refusalOf(response: Response): Promise<SiteqError> {
  const problem = (await response.json().catch(() => null)) as Problem | null;
  const message = problem?.detail ?? problem?.title ?? `${response.url} answered ${response.status}`;
  return new SiteqError(message, response.status, problem, Number(response.headers.get("retry-after")) || 0);
}

/** Node's fetch says only "fetch failed", and keeps the reason in `cause`. */
function reasonOf(error: unknown): string {
  const { cause } = error as { cause?: { code?: string; message?: string } };
  return cause?.message || cause?.code || messageOf(error);
}

/** The origin of the page that this runs in, unless there is none or it is the service's. */
function foreignOrigin(url: string): string | null {
  const origin = (globalThis as { origin?: string }).origin;
  return origin && origin !== new URL(url).origin ? origin : null;
}

function baseOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : null;
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.password || parsed.username) {
    throw new TypeError("The service's URL must look like http://host:8080, with no user name or password");
  }
  return parsed.origin + parsed.pathname.replace(/\/+$/, "");
}

export class Transport {
  readonly url: string;
  private reached: boolean = false;

  constructor(private readonly options: ClientOptions) {
    this.url = baseOf(options.url ?? "http://127.0.0.1:8080");
    if (/[^ -~]/.test(options.apiKey ?? "")) throw new TypeError("An API key holds only printable ASCII characters");
  }

  /** The answer's body, after as many tries as it takes. A body that is cut short counts as a failed try. */
  async bytes(call: Call): Promise<Uint8Array<ArrayBuffer>> {
    const backOff = this.retrier(call.signal);
    for (;;) {
      try {
        const chunks: Uint8Array<ArrayBuffer>[] = [];
        for await (const chunk of this.chunks(call)) chunks.push(chunk);
        return new Uint8Array(await new Blob(chunks).arrayBuffer());
      } catch (error) {
        await backOff(error);
      }
    }
  }

  async text(call: Call): Promise<string> {
    return utf8().decode(await this.bytes(call));
  }

  async json<Value>(call: Call): Promise<Value> {
    const text = await this.text(call);
    try {
      return JSON.parse(text);
    } catch {
      throw new SiteqError(`${this.url} did not answer with JSON. Is it a siteq service?`);
    }
  }

  /** One try, giving the text as it comes. */
  async *stream(call: Call): AsyncGenerator<string> {
    const decoder = utf8();
    for await (const chunk of this.chunks(call)) yield decoder.decode(chunk, { stream: true });
  }

  private async *chunks(call: Call): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    const { method, path, query = {}, headers, body, signal, onHeaders } = call;
    const { apiKey, timeoutSeconds = 60 } = this.options;
    const search = new URLSearchParams();
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) search.set(name, value instanceof Date ? value.toISOString() : String(value));
    }
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const inTime = <Value>(step: Promise<Value>, seconds: number = timeoutSeconds): Promise<Value> => {
      const giveUp = (): void => controller.abort(new Error(`no answer in ${Math.ceil(seconds)} s`));
      const timer = setTimeout(giveUp, seconds * 1000);
      return step.finally(() => clearTimeout(timer));
    };
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    try {
      const response = await inTime(
        fetch(`${this.url}${path}${search.size > 0 ? `?${search}` : ""}`, {
          method,
          body,
          headers: { ...(apiKey && { authorization: `Bearer ${apiKey}` }), ...headers },
          signal: controller.signal,
        }),
        timeoutSeconds + sizeOf(body) / SLOW_BYTES_PER_SECOND,
      );
      this.reached = true;
      if (!response.ok) throw await inTime(refusalOf(response));
      onHeaders?.(response.headers);
      const reader = response.body?.getReader();
      while (reader) {
        const { done, value } = await inTime(reader.read());
        if (done) return;
        yield value;
      }
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof SiteqError) throw error;
      // A browser does not say why a call failed. Until one has worked, the likely cause is an origin that is not listed.
      const origin = this.reached ? null : foreignOrigin(this.url);
      this.reached ||= !origin && !NOBODY_THERE.test(reasonOf(error));
      const hint = origin ? `. If it is running, add ${origin} to its SITEQ_CORS_ORIGINS.` : "";
      throw new SiteqError(`Cannot reach siteq at ${this.url}: ${reasonOf(error)}${hint}`);
    } finally {
      signal?.removeEventListener("abort", abort);
      abort();
    }
  }

  /**
   * Returns a function for one series of failures. It waits until the next try, or throws the error if none is left.
   */
  retrier(signal: AbortSignal | undefined): (error: unknown) => Promise<void> {
    const { retrySeconds = 120, onRetry } = this.options;
    let failures = 0;
    let since: number | undefined;
    return async (error: unknown): Promise<void> => {
      if (!(error instanceof SiteqError && RETRIED_STATUSES.includes(error.status))) throw error;
      since ??= Date.now();
      const patience = this.reached ? retrySeconds : Math.min(retrySeconds, FIRST_CONTACT_SECONDS);
      const delay = Math.max(error.retryAfterSeconds, Math.min(5, 0.1 * 2 ** failures++) * (0.5 + Math.random() / 2));
      if ((Date.now() - since) / 1000 + delay > patience) throw error;
      if (this.reached) onRetry?.(error);
      await pause(delay, signal);
    };
  }
}
