/** The columns of a batch's table of jobs. */

import { stateOf } from "../../formats/write/batch-words.js";
import { formatSeconds } from "../../formats/write/numbers.js";
import { settingName } from "../../formats/write/setting-names.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import { unitOf } from "../../shared/words/terms.js";
import { measuresOf } from "../charts/measures.js";
import { link } from "../dom.js";
import { badge } from "../format.js";
import { inPageTerms, reasonText } from "../messages.js";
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
    ({ name, unit, of, text }): Column<ResultRow> => ({ name, unit, numeric: true, value: of, show: text }),
  );
  const label: Column<ResultRow> = { name: "Label", value: (row) => row.label };
  const textOf = ({ metadata }: ResultRow): string | null => (metadata ? JSON.stringify(metadata) : null);
  const metadata: Column<ResultRow> = { name: "Metadata", value: textOf };
  return [
    { name: "Job", value: ({ index }) => index, show: ({ index, jobId }) => link(`#/jobs/${jobId}`, `Job ${index}`) },
    ...(rows.some((row) => row.label !== rows[0].label) ? [label] : []),
    ...(rows.some((row) => textOf(row) !== textOf(rows[0])) ? [metadata] : []),
    ...swept,
    { name: "Status", value: stateOf, show: (row) => badge(row.status, row) },
    ...figures,
  ];
}

function whyEmpty(row: ResultRow): string | undefined {
  const { reason, error, status, outcome, stats } = row;
  if (reason) return reasonText(reason, unitOf(row));
  if (error) return inPageTerms(error.message);
  if (outcome === "unknown") return `No solution had been found when it ended, after ${formatSeconds(stats?.seconds)}.`;
  return status === "cancelled" && !outcome ? "It was cancelled before it had any result." : undefined;
}

/** A row with no solution has no figures, so the reason takes their place. So does a failure's. */
export function reasonOf(row: ResultRow): { after: string; text: string } | undefined {
  const text = whyEmpty(row);
  return text ? { after: "Status", text } : undefined;
}
