/** The demands and weights in a long table, which repeats them on each row of a point. */
import { InputError } from "../../../shared/errors.js";
import { findColumn } from "../columns.js";
import { isFilled, type Row } from "../grid.js";
import { cellsOf } from "../table.js";
import type { NumberReader, Source } from "../values.js";
import { hasName, NAMES } from "../vocabulary.js";
import { quote } from "../words.js";
import { type CostContext, isOff, type PlaceList } from "./labels.js";
import type { Sample } from "./long-ends.js";
import { plainReader } from "./quantities.js";

export interface PointField {
  field: "demand" | "weight";
  column: number;
}

/** With a file of points, the choices are about that file. A weight that is named `demand` is the demand too. */
export function chosenFields(sample: Sample, { fields, points }: CostContext): PointField[] {
  const chosen = (["demand", "weight"] as const).flatMap((field): PointField[] => {
    const choice = points ? undefined : fields[field];
    if (choice === undefined || isOff(choice, sample.names)) return [];
    return [{ field, column: findColumn(sample, choice, `--${field}`) }];
  });
  const named = chosen.find(({ column }) => fields.demand === undefined && hasName(sample.names[column], NAMES.demand));
  return named ? [{ ...named, field: "demand" }, ...chosen] : chosen;
}

/** Keeps a field's value for each origin and each destination, as it is not yet known which are the points. */
export class FieldValues {
  private readonly values: [number[], number[]] = [[], []];
  private readonly conflicts: (string | undefined)[] = [];
  private readonly read: NumberReader;
  readonly name: string;

  constructor(
    readonly chosen: PointField,
    source: Source,
    sample: Row[],
    context: CostContext,
  ) {
    this.name = source.names[chosen.column];
    this.read = plainReader(source, () => cellsOf(sample, chosen.column), context);
  }

  /** `ends` are the positions of the row's two labels. */
  add(row: Row, ends: number[], labels: string[][]): void {
    if (!isFilled(row.cells[this.chosen.column])) return;
    const value = this.read(row, this.chosen.column);
    for (const [end, at] of ends.entries()) {
      const earlier = this.values[end][at] ?? value;
      this.values[end][at] = earlier;
      if (earlier === value) continue;
      this.conflicts[end] ??= `is both ${earlier} and, in row ${row.number}, ${value} for ${quote(labels[end][at])}`;
    }
  }

  /** The points are the labels of `end`, in their order. */
  fill(places: PlaceList, end: number, labels: string[], { notes, reading }: CostContext): PlaceList {
    const { field } = this.chosen;
    const conflict = this.conflicts[end];
    if (conflict) throw new InputError(`${quote(this.name)} ${conflict}. A point has one ${field}.`);
    reading.used = { ...reading.used, [field]: this.name };
    notes.push(`Read ${quote(this.name)} as each point's ${field}.`);
    return places.map((place, at) => {
      const value = this.values[end][at];
      if (value === undefined) throw new InputError(`${quote(this.name)} has no value for ${quote(labels[at])}.`);
      return { ...place, [field]: value };
    });
  }
}
