/** Turns every error into an RFC 9457 problem+json response. */
import { STATUS_CODES } from "node:http";
import type { NextFunction, Request, Response } from "express";
import * as z from "zod";
import { ColumnError } from "../formats/read/report.js";
import { InputError, messageOf } from "../shared/errors.js";
import { fileReportSchema } from "../shared/schema/file.js";
import {
  BlobLostError,
  BlobSettingsError,
  ConflictError,
  StoreUnavailableError,
  TooManyJobsError,
} from "../shared/store/errors.js";

export const PROBLEM_TYPE = "application/problem+json";

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    requestId: z.string().describe("Also in the X-Request-Id header and in the service's log"),
    errors: z
      .array(z.object({ pointer: z.string().describe("JSON pointer into the request"), detail: z.string() }))
      .optional(),
    file: fileReportSchema.optional().describe("The columns of an uploaded file, when one could not be chosen or read"),
  })
  .meta({ id: "Problem" });

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function retryLater(status: 429 | 503, message: string, seconds = 1): HttpError {
  return new HttpError(status, message, { "Retry-After": String(seconds) });
}

export function stopping(): HttpError {
  return retryLater(503, "The service is stopping.");
}

/** Another owner's work gets the same answer as work that never existed, so that ids reveal nothing. */
export function notFound(kind: string): HttpError {
  return new HttpError(404, `There is no such ${kind}. It may have been deleted, or have expired.`);
}

export function found<Value>(value: Value | null | false, kind: string): Value {
  if (value === null || value === false) throw notFound(kind);
  return value;
}

function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return new HttpError(error.status, error.message);
  if (error instanceof ConflictError) return new HttpError(409, error.message);
  if (error instanceof TooManyJobsError) return retryLater(429, error.message, 10);
  if (error instanceof BlobLostError) return new HttpError(500, error.message);
  // Its own message names paths, which only the log may show.
  if (error instanceof BlobSettingsError)
    return retryLater(503, "The service's SITEQ_BLOB_URL is not that of its data.");
  if (error instanceof StoreUnavailableError) return retryLater(503, error.message);
  // Express gives its own refusals a status, as for a path with a broken percent escape.
  const status = (error as { status?: unknown } | null)?.status;
  if (typeof status === "number" && status >= 400 && status < 500) return new HttpError(status, messageOf(error));
  return new HttpError(500, "The service failed. Its log has the cause, under this request id.");
}

export function sendProblem(error: unknown, req: Request, res: Response, _next: NextFunction): void {
  const { status, message, headers } = toHttpError(error);
  if (status >= 500) res.locals.error = error;
  if (res.headersSent) {
    // A cut connection is the only way left to say that the body is not whole.
    res.destroy();
    return;
  }
  // The rest of a refused body is thrown away, so that a client that is still sending gets to read the answer.
  req.resume();
  const problem: z.infer<typeof problemSchema> = {
    type: "about:blank",
    title: STATUS_CODES[status] ?? "Error",
    status,
    detail: message,
    requestId: res.locals.requestId,
    errors: error instanceof InputError && error.errors.length > 0 ? error.errors : undefined,
    file: error instanceof ColumnError ? error.file : undefined,
  };
  res.status(status).set(headers).type(PROBLEM_TYPE).json(problem);
}
