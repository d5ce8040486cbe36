/**
 * An upload's files may state fields of the model, which its dataset does not store. So that none is lost unseen, a job on
 * that dataset must give each of them, if only as `null`.
 */
import type { Reading } from "./schema/data.js";
import type { Model } from "./schema/model.js";

/** The stated fields on which the model is silent. */
export function unanswered(model: Model | undefined, reading: Reading | undefined): string[] {
  return reading?.stated?.filter((name) => Object(model)[name] === undefined) ?? [];
}

/** For a model that is whole as it is: it says `null` for each stated field that it does without. */
export function liftingOthers(model: Model | undefined, reading: Reading | undefined): Model {
  return { ...model, ...Object.fromEntries(unanswered(model, reading).map((name) => [name, null])) };
}
