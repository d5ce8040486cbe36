/** The columns of a batch's table of jobs. */

import { inFormTerms, settingName } from "../../formats/write/setting-names.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import { measuresOf } from "../charts/measures.js";
import { link } from "../dom.js";
import { badge } from "../format.js";
import { settingText, type Terms } from "../settings.js";
import type { Column } from "../table.js";

export function rowColumns(rows: ResultRow[], terms: Terms): Column<ResultRow>[] {
  const swept = Object.keys(rows[0]?.params ?? {}).map(
    (key): Column<ResultRow> => ({
      name: settingName(key),
      numeric: typeof rows[0].params[key] === "number",
      value: ({ params }) => (typeof params[key] === "number" ? params[key] : settingText(key, params[key], terms)),
      show: ({ params }) => settingText(key, params[key], terms),
    }),
  );
  const figures = measuresOf(rows).map(
    ({ name, of, text }): Column<ResultRow> => ({ name, numeric: true, value: of, show: text }),
  );
  const label: Column<ResultRow> = { name: "Label", value: (row) => row.label };
  return [
    { name: "Job", value: ({ index }) => index, show: ({ index, jobId }) => link(`#/jobs/${jobId}`, `Job ${index}`) },
    ...(rows.some((row) => row.label !== rows[0].label) ? [label] : []),
    ...swept,
    { name: "Status", value: (row) => `${row.status} ${row.outcome}`, show: (row) => badge(row.status, row.outcome) },
    ...figures,
  ];
}

/** An infeasible row has no figures, so its reason takes their place. */
export function reasonOf({ reason }: ResultRow): { after: string; text: string } | undefined {
  return reason ? { after: "Status", text: inFormTerms(reason) } : undefined;
}
