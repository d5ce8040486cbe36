/** The version of the stored data. Every script checks it, so no process works on data that is newer than itself. */
import { messageOf } from "../errors.js";
import { StoreFormatError } from "./errors.js";

/**
 * Raise it with any change that an older siteq would misread, be it to the keys or a new field of a request. An older
 * worker would ignore the field and solve another problem. lua/upgrade.lua brings older data up to date.
 */
export const FORMAT = 3;

/** Turns the refusal of lua/lib/base.lua into an error for people. */
export function asFormatError(error: unknown): StoreFormatError | null {
  const found = /\bNEWFORMAT (\S+)/.exec(messageOf(error))?.[1];
  if (!found) return null;
  return new StoreFormatError(
    `Redis holds siteq data of format ${found}, and this version reads only formats up to ${FORMAT}. ` +
      "Upgrade siteq, or use another SITEQ_PREFIX.",
  );
}
