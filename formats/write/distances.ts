import { Instance } from "../../shared/instance.js";
import type { Data, Pair } from "../../shared/schema/data.js";
import { csvLine } from "./csv.js";

/** The long table of costs, in a piece for each batch. As in a result, a place with no id goes by its index. */
export function* distancesCsv(data: Data, batches: Iterable<Pair[]>): Generator<string> {
  const instance = new Instance(data);
  const [points, sites] = (["point", "site"] as const).map((kind) =>
    Array.from({ length: instance[`${kind}Count`] }, (_, at) =>
      csvLine([instance[`${kind}Id`](at) ?? at]).slice(0, -1),
    ),
  );
  yield csvLine(["point", "site", "distance"]);
  for (const batch of batches) {
    let text = "";
    for (const [point, site, distance] of batch) text += `${points[point]},${sites[site]},${distance}\n`;
    if (text !== "") yield text;
  }
}
