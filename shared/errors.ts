export interface FieldError {
  /** RFC 6901 JSON pointer into the request. */
  pointer: string;
  detail: string;
}

/** Input that is refused. The API answers with `status`; the commands print `message`. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(
    message: string,
    readonly errors: FieldError[] = [],
    /** 400 unparsable, 413 too large, 415 unknown format, 422 invalid. */
    readonly status: 400 | 413 | 415 | 422 = 422,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  // A host name with several addresses fails with one error for each, and no message of its own.
  if (error instanceof AggregateError && error.errors.length > 0) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
