/** The answers of many problems as one table, which has the input's rows in the input's order. */
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Data, InputColumns } from "../../shared/schema/data.js";
import { type Model, resolveModel } from "../../shared/schema/model.js";
import type { Result } from "../../shared/schema/result.js";
import { stateOf } from "./batch-words.js";
import { csvLine, csvLines } from "./csv.js";
import { checkGeoJson, collectionStart, featureOf } from "./geojson.js";
import { coordinateColumns, type KeptColumn, keptColumns, renamed } from "./kept-columns.js";
import { rowsInPieces } from "./pieces.js";
import { pointFields, pointRows, type TableCell } from "./rows.js";
import { checkSheetSize, type Sheet } from "./xlsx.js";

/** One problem of a batch, as it was read. */
export interface Member {
  /** What tells it from the others: its file, and its value in each column that divides that. */
  key: [column: string, value: string][];
  /** The same for all the problems of one file. */
  file?: object;
  rows?: { number: number; id?: TableCell }[];
  columns?: () => InputColumns;
  /** It is empty if the problem could not be read. */
  data: Data;
  request: { model?: Model };
}

export interface Answer {
  row: ResultRow;
  result?: Result | null;
}

/** A point, or a row or file that could not be read. */
interface Entry {
  member: number;
  point: number;
}

const CENTER_FIELDS = ["size", "load", "weight", "meanDistance", "maxDistance", "required"] as const;

export class PointTable {
  private readonly instances: Instance[];
  private readonly keys: string[];
  private readonly fields: string[];
  private readonly entries: Entry[];

  constructor(private readonly members: Member[]) {
    this.instances = members.map(({ data, request }) => new Instance(data, resolveModel(request.model)));
    this.keys = [...new Set(members.flatMap(({ key }) => key.map(([column]) => column)))];
    this.fields = [...new Set(this.instances.flatMap(pointFields))];
    const firsts = new Map<object, number>();
    const files = members.map(({ file }, at) => (file && (firsts.get(file) ?? firsts.set(file, at).get(file))) ?? at);
    const numberOf = ({ member, point }: Entry): number => members[member].rows?.[point].number ?? point;
    this.entries = members
      .flatMap(({ rows }, member) =>
        Array.from({ length: rows?.length ?? (this.instances[member].pointCount || 1) }, (_, point) => ({
          member,
          point,
        })),
      )
      .sort((a, b) => files[a.member] - files[b.member] || numberOf(a) - numberOf(b));
  }

  /** Throws before a solve if the table could not be written in this format. */
  check(format: string): void {
    if (format === "xlsx") checkSheetSize(this.entries.length, this.layout("value").header.length);
    if (format !== "geojson") return;
    const placed = this.instances.filter(({ pointCount }) => pointCount > 0);
    for (const instance of placed) checkGeoJson(instance);
    const systems = this.members.flatMap(({ data }, at) =>
      data.points ? collectionStart(data, this.instances[at].geographic) : [],
    );
    if (new Set(systems).size > 1)
      throw new InputError("GeoJSON has one coordinate system, and the files have several. Use csv.");
  }

  *csv(answers: Answer[], keepsColumns: boolean): Generator<string> {
    const { header, rowsOf } = this.layout(keepsColumns ? "text" : null, answers);
    yield csvLine(header);
    for (const rows of rowsInPieces(this.entries.length, (at) => rowsOf(this.entries[at]))) yield csvLines(rows.flat());
  }

  sheets(answers: Answer[]): Record<string, Sheet> {
    const { header, rowsOf } = this.layout("value", answers);
    return { Points: { header, rows: this.entries.flatMap(rowsOf) }, Centers: this.centers(answers, true) };
  }

  /** The points, and then the centers. A point of a problem that could not be read has no geometry. */
  *geoJson(answers: Answer[], keepsColumns: boolean): Generator<string> {
    const { members, instances, entries } = this;
    const { header, rowsOf } = this.layout(keepsColumns ? "value" : null, answers, ["role"]);
    const first = instances.findIndex(({ pointCount }) => pointCount > 0);
    const { geographic } = instances[first];
    const feature = (
      position: readonly number[] | null,
      role: string,
      names: readonly string[],
      cells: TableCell[],
    ): string =>
      featureOf(position, geographic, {
        role,
        ...Object.fromEntries(names.map((name, at) => [name, cells[at] ?? null])),
      });
    const outlier = header.indexOf("outlier");
    const features = (at: number): string[] =>
      rowsOf(entries[at]).map((cells) =>
        feature(
          instances[entries[at].member].pointCoordinates(entries[at].point),
          cells[outlier] ? "outlier" : "point",
          header,
          cells,
        ),
      );
    let before = collectionStart(members[first].data, geographic);
    for (const lines of rowsInPieces(entries.length, features)) {
      yield before + lines.flat().join(",\n");
      before = ",\n";
    }
    const centers = this.centers(answers, false);
    for (const [at, cells] of centers.rows.entries())
      yield `,\n${feature(centers.positions[at], "center", centers.header, cells)}`;
    yield "\n]}\n";
  }

  private keyCells({ key }: Member): TableCell[] {
    return this.keys.map((column) => key.find(([own]) => own === column)?.[1]);
  }

  /** The names of the keys, and of any other columns of the input, beside a result's own. */
  private inputNames(own: string[], others: string[] = []): string[] {
    const columns = [...this.keys, ...others].map((name) => ({ name }));
    return renamed(
      columns,
      own.map((name) => name.toLowerCase()),
    ).map(({ name }) => name);
  }

  private centers(answers: Answer[], withAxes: boolean): Sheet & { positions: (readonly number[] | null)[] } {
    const all = answers.flatMap(({ result }, member) => {
      const instance = this.instances[member];
      const axes = withAxes ? coordinateColumns(instance, (site) => instance.siteCoordinates(site)) : [];
      return (result?.centers ?? []).map((center) => ({ center, member, axes }));
    });
    const names = [...new Set(all.flatMap(({ axes }) => axes.map(({ name }) => name)))];
    const own = ["id", "site", ...names, ...CENTER_FIELDS];
    return {
      header: [...this.inputNames(["role", ...own]), ...own],
      rows: all.map(({ center, member, axes }) => [
        ...this.keyCells(this.members[member]),
        center.id ?? center.site,
        center.site,
        ...names.map((name) => axes.find((axis) => axis.name === name)?.value(center.site)),
        ...CENTER_FIELDS.map((field) => center[field]),
      ]),
      positions: all.map(({ center, member }) => this.instances[member].siteCoordinates(center.site)),
    };
  }

  private keptOf(member: number): Map<string, KeptColumn> {
    const { data, columns, key } = this.members[member];
    const kept = keptColumns(columns ? { source: { columns: columns() } } : data, this.instances[member], []);
    return new Map(
      kept.filter(({ name }) => key.every(([own]) => own !== name)).map((column) => [column.name, column]),
    );
  }

  /** `keeps` says in which form the input's other columns follow, if they do. */
  private layout(
    keeps: "text" | "value" | null,
    answers: Answer[] = [],
    taken: string[] = [],
  ): { header: string[]; rowsOf(entry: Entry): TableCell[][] } {
    const { members, instances, fields, keys } = this;
    const kept = members.map((_, member) => (keeps ? this.keptOf(member) : new Map<string, KeptColumn>()));
    const others = [...new Set(kept.flatMap((columns) => [...columns.keys()]))];
    const own = ["row", ...fields, "outcome", "reason"];
    const names = this.inputNames([...taken, ...own], others);
    const writers = answers.map(({ result }, member) => {
      const { assignment, centers } = result ?? {};
      const solution = { data: members[member].data, instance: instances[member], keepColumns: false };
      return result && assignment && centers ? pointRows({ ...solution, result, assignment, centers }, []) : undefined;
    });
    const keyCells = members.map((member) => this.keyCells(member));
    const rowsOf = ({ member, point }: Entry): TableCell[][] => {
      const { row } = answers[member];
      const source = members[member].rows?.[point];
      const instance = instances[member];
      const isRead = instance.pointCount > 0;
      const unsolved = isRead ? [instance.pointId(point) ?? point, null, null, null, point] : [source?.id];
      const rest = others.map((name) => keeps && kept[member].get(name)?.[keeps](point));
      const parts = writers[member]?.(point);
      return (parts ?? [unsolved]).map((cells) => [
        ...keyCells[member],
        source?.number,
        // In a problem that divides no point, each has a whole share.
        ...fields.map((field, at) => cells[at] ?? (parts && field === "share" ? 1 : null)),
        stateOf(row),
        row.reason ?? row.error?.message,
        ...rest,
      ]);
    };
    return { header: [...names.slice(0, keys.length), ...own, ...names.slice(keys.length)], rowsOf };
  }
}
