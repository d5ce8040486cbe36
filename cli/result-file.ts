/** A result that a command or the API wrote earlier. */
import { decodeText } from "../formats/read/text.js";
import { InputError, messageOf } from "../shared/errors.js";
import { type Job, jobSchema } from "../shared/schema/job.js";
import { type Result, resultSchema } from "../shared/schema/result.js";
import { load } from "./request.js";

async function readJson(path: string): Promise<unknown> {
  const { bytes } = await load(path);
  try {
    return JSON.parse(decodeText(Buffer.from(bytes), undefined, []));
  } catch (error) {
    throw new InputError(`${path} is not JSON, as --json and --out result.json write it: ${messageOf(error)}`);
  }
}

/** The file holds a result, or a job with one. */
export async function readResultFile(path: string): Promise<{ result: Result; job?: Job }> {
  const value = (await readJson(path)) as { result?: unknown } | null;
  if (value?.result === null) throw new InputError(`${path} holds a job that has no result yet.`);
  const { data, error } = resultSchema.safeParse(value?.result ?? value);
  if (data) return { result: data, job: jobSchema.safeParse(value).data };
  const [{ path: field, message }] = error.issues;
  throw new InputError(`${path} is not a result of siteq: ${[field.join("."), message].filter(Boolean).join(": ")}.`);
}
