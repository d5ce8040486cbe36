import type { Instance } from "../../shared/instance.js";
import type { Center, Result } from "../../shared/schema/result.js";

/** A result that has an assignment, with the places that it assigns. */
export interface Solution {
  instance: Instance;
  result: Result;
  assignment: (number | null)[];
  centers: Center[];
}

export function centerName({ id, site }: Center): string {
  return id === null ? `site ${site}` : String(id);
}
