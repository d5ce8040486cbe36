/** What the two encodings of OpenStreetMap have in common. */
import { InputError } from "../../../../shared/errors.js";

export type Tags = ReadonlyMap<string, string>;

/** A scan passes over the kind of element that its visitor has no method for. */
export interface Visitor {
  /** `tags` is absent if the node has none. */
  node?(id: number, lon: number, lat: number, tags?: Tags): void;
  way?(nodes: number[], tags: Tags): void;
}

export type Scan = (visitor: Visitor) => void;

export function damaged(cause: string): InputError {
  return new InputError(`The OpenStreetMap file is damaged or cut short: ${cause}. Download it again.`, [], 400);
}
