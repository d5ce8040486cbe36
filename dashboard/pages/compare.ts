/** Two jobs side by side: the settings that differ, the figures, both maps, and the points that moved. */
import {
  type CenterChanges,
  type Comparison,
  comparePlans,
  type Flow,
  type MovedPoint,
  type PointChanges,
} from "../../formats/write/compare.js";
import { movedCount } from "../../formats/write/compare-moves.js";
import { describeChange, readingNotes } from "../../formats/write/compare-text.js";
import { fileName } from "../../formats/write/file-name.js";
import { counted, formatDistance, formatNumber, formatPart, roundedCount } from "../../formats/write/numbers.js";
import { centerName } from "../../formats/write/solution.js";
import { Instance } from "../../shared/instance.js";
import type { Data } from "../../shared/schema/data.js";
import { hasEnded, type Job } from "../../shared/schema/job.js";
import type { Center } from "../../shared/schema/result.js";
import { action, type Child, card, checkBox, download, fill, h, link, notice } from "../dom.js";
import { badge, tiles } from "../format.js";
import { ClusterMap } from "../map/cluster-map.js";
import { inPageTerms, readingCard } from "../messages.js";
import { dataOf, ignore, type PageContext } from "../service.js";
import { settingsLine } from "../settings.js";
import { type Column, plainTable, SortableTable } from "../table.js";

type Side = Job & { data: Data | undefined };

const LETTERS = ["A", "B"];
const TABLE_ROWS = 15;
const MOST_NAMES = 40;

export async function comparePage({ root, client, signal, id }: PageContext): Promise<void> {
  const ids = id.split("/");
  const swap = link(`#/compare/${ids[1]}/${ids[0]}`, "Swap A and B", { class: "button" });
  const actions = h("div", { class: "actions" }, swap);
  const heading = h("div", { class: "heading" }, h("h1", {}, "Compare"), actions);
  const found = await Promise.all(ids.map((own) => client.getJob(own).catch(ignore(404))));
  let jobs = found.filter((job) => job !== undefined);
  if (jobs.length < ids.length) return fill(root, h("h1", {}, "Compare"), ...missingJobs(ids, found));
  if (!jobs.every(hasEnded)) {
    fill(root, heading, notice("info", "The comparison will show once both jobs have ended."));
    jobs = await Promise.all(ids.map((own) => client.wait(own, { signal })));
  }
  const first = await dataOf(client, jobs[0].datasetId);
  const second = jobs[1].datasetId === jobs[0].datasetId ? first : await dataOf(client, jobs[1].datasetId);
  const sides = [first, second].map((data, at): Side => ({ ...found[at], ...jobs[at], data }));
  const comparison = comparePlans(sides[0], sides[1]);
  const maps = sides.map(() => new ClusterMap(signal));
  const all = comparison.centers ? [...(sides[0].result?.centers ?? []), ...comparison.centers.opened] : undefined;
  for (const [at, { data, model, result }] of sides.entries()) {
    if (data) maps[at].setPlaces(new Instance(data, model));
    else maps[at].clear("The job's dataset was deleted, so its points cannot be drawn.");
    if (result) maps[at].setSolution(result, first === second ? all : undefined);
  }
  maps[0].link(maps[1]);

  const { points, centers, notes } = comparison;
  const highlight = (isOn: boolean): void => {
    for (const [at, map] of maps.entries())
      map.highlight(isOn && points ? points.moved.map((point) => point.points[at]) : null);
  };
  const titles = sides.map((job, at) =>
    h(
      "h2",
      { class: "heading" },
      h("span", { class: "letter" }, LETTERS[at]),
      link(`#/jobs/${job.id}`, comparison.titles[at]),
      badge(job.status, job.result),
    ),
  );
  const errors = h("div", { class: "notices" });
  const saveReport = async (): Promise<void> => {
    const name = fileName(`${jobs[1].label ?? ids[1]} compared`, ids[1], "html");
    download(name, await client.exportComparison(ids[0], ids[1]));
  };
  actions.append(action("Download Report", errors, saveReport));
  fill(
    root,
    heading,
    errors,
    h("p", { class: "headline" }, describeChange(comparison)),
    h("div", { class: "notices" }, ...notes.map(noteNotice)),
    h(
      "div",
      { class: "both" },
      ...maps.map((map, at) =>
        h("div", { class: "stack" }, titles[at], h("p", {}, comparison.sentences[at]), map.element),
      ),
    ),
    points && points.moved.length > 0 && checkBox("Colour only the points that moved", false, highlight),
    h(
      "div",
      { class: "split wide-side" },
      card("Figures", figureTable(comparison)),
      h(
        "div",
        { class: "stack" },
        card("Settings that differ", settingTable(comparison)),
        centers && centerCard(centers),
      ),
    ),
    points && moveCards(points),
    readingCard(readingNotes(comparison)),
  );
}

/** Says which of the two is gone, and leads to the other. */
function missingJobs(ids: string[], found: (Job | undefined)[]): Child[] {
  return found.map((job, at) =>
    job
      ? h("p", {}, `${LETTERS[at]} is `, link(`#/jobs/${job.id}`, job.label || job.id), `: ${settingsLine(job)}.`)
      : notice("error", `There is no job ${LETTERS[at]} (${ids[at]}). It has been deleted, or has expired.`),
  );
}

/** A plan's own warning starts with its letter. */
function noteNotice(note: string): HTMLElement {
  return notice(/^(?:A|B|A and B): /.test(note) ? "warning" : "info", inPageTerms(note));
}

function figureTable({ figures }: Comparison): HTMLElement {
  const rows = figures.map(({ name, texts, changeText }) => [name, ...texts, changeText]);
  return rows.length > 0 ? plainTable("Figures", ["", ...LETTERS, "Change"], rows, 1) : h("p", {}, "None.");
}

function settingTable({ settings }: Comparison): HTMLElement {
  const rows = settings.map(({ name, texts }) => [name, ...texts]);
  return rows.length > 0 ? plainTable("Settings that differ", ["", ...LETTERS], rows, 3) : h("p", {}, "None.");
}

function centerCard({ opened, closed, kept }: CenterChanges): HTMLElement {
  const names = (centers: Center[]): string =>
    (centers.slice(0, MOST_NAMES).map(centerName).join("; ") || "none") +
    (centers.length > MOST_NAMES ? ` and ${formatNumber(centers.length - MOST_NAMES)} more` : "");
  const groups = { "Only in A": names(closed), "Only in B": names(opened), "In both": names(kept.map(([, b]) => b)) };
  return card("Centers", h("dl", { class: "pairs" }, ...tiles(groups)));
}

function moveCards(points: PointChanges): Child {
  const { moved, matched, flows, units } = points;
  const title = `${formatNumber(movedCount(points))} of ${counted(matched, "point")} moved`;
  if (moved.length === 0) return card(title);
  const ends = <Row extends Flow | MovedPoint>(): Column<Row>[] =>
    LETTERS.map((letter, at) => ({
      name: `In ${letter}`,
      value: ({ centers }: Row): string => centers[at] ?? "left out",
    }));
  const weight: Column<Flow | MovedPoint>[] = moved.some(({ weight, share = 1 }) => (weight ?? share) !== share)
    ? [{ name: "Weight", numeric: true, value: (row: Flow | MovedPoint): number | null => row.weight }]
    : [];
  const distances = LETTERS.map(
    (letter, at): Column<MovedPoint> => ({
      name: `Distance ${letter}`,
      numeric: true,
      value: (point: MovedPoint): number | null => point.distances[at],
      show: (point: MovedPoint): string => formatDistance(point.distances[at], units[at]),
    }),
  );
  const share: Column<MovedPoint>[] = moved.some((point) => point.share)
    ? [
        {
          name: "Share",
          numeric: true,
          value: (point: MovedPoint): number => point.share ?? 1,
          show: (point: MovedPoint): string => formatPart(point.share ?? 1),
        },
      ]
    : [];
  const count: Column<Flow> = {
    name: "Points",
    numeric: true,
    value: (flow: Flow): number => roundedCount(flow.count),
  };
  const name: Column<MovedPoint> = { name: "Point", value: (point: MovedPoint): string => point.name };
  const byCenter = new SortableTable<Flow>("Moves by center", [...ends(), count, ...weight], "", TABLE_ROWS);
  const byPoint = new SortableTable<MovedPoint>(
    "Moved points",
    [name, ...ends(), ...share, ...distances, ...weight],
    "",
    TABLE_ROWS,
  );
  byCenter.show(flows);
  byPoint.show(moved);
  return h("div", { class: "split" }, card(title, byPoint.element), card("Moves by center", byCenter.element));
}
