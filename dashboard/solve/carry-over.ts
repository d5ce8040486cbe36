/** Carries the choices about a file over to the file or sheet that takes its place. Columns go by their names. */
import { type Choices, COLUMN_LABELS, choiceText, type Part, partOf } from "./choices.js";
import { type ListedColumn, listedColumns, listText } from "./column-lists.js";

export interface Carried {
  choices: Choices;
  /** The choices that hold, and those that do not, in words. */
  kept: string[];
  lost: string[];
}

/** These say how a file is written, so they may be wrong for a file from elsewhere. */
const OF_WRITING = /(?:^|\.)(?:encoding|decimal|header|axes)$/;

/** A name may hold a comma, so columns are chosen by number. */
export function columnKey(columns: string[], name: string): string {
  return `column ${columns.indexOf(name) + 1}`;
}

function namesIn(value: string, columns: string[]): ListedColumn[] {
  const nameOf = (key: string): string => columns[Number(/^column (\d+)$/.exec(key)?.[1]) - 1] ?? key;
  return listedColumns(value).map((item) => ({ ...item, column: nameOf(item.column) }));
}

function ownChoices(choices: Choices, part: Part): [string, string | boolean][] {
  return Object.entries(choices).flatMap(([name, value]) =>
    value !== undefined && partOf(name) === part && name !== "keepColumns" ? [[name, value]] : [],
  );
}

/** Drops what cannot suit a file of another format, before that is read. */
export function forOtherFormat(choices: Choices, part: Part): Carried {
  const gone = ownChoices(choices, part).filter(([name]) => OF_WRITING.test(name) || /sheet$/i.test(name));
  return {
    choices: { ...choices, ...Object.fromEntries(gone.map(([name]) => [name, undefined])) },
    kept: [],
    lost: gone.map(([name, value]) => choiceText(name, value)),
  };
}

/**
 * `before` are the columns that the choices were made for, and `after` are the new file's. A file that has few of the
 * old columns is taken to come from elsewhere, so what was said of the old one's writing and lack of columns is dropped.
 */
export function forColumns(choices: Choices, part: Part, before: string[], after: string[]): Carried {
  const isAlike = 2 * before.filter((name) => after.includes(name)).length >= before.length;
  const carried: Carried = { choices: { ...choices }, kept: [], lost: [] };
  for (const [name, value] of ownChoices(choices, part)) {
    const names = name in COLUMN_LABELS && value ? namesIn(String(value), before) : undefined;
    const holds =
      names?.every(({ column }) => after.includes(column)) ?? (isAlike || !(value === "" || OF_WRITING.test(name)));
    const keys = names?.map((item) => ({ ...item, column: columnKey(after, item.column) }));
    carried.choices[name] = holds ? (keys ? listText(keys) : value) : undefined;
    carried[holds ? "kept" : "lost"].push(choiceText(name, names ? listText(names, " + ") : value));
  }
  return carried;
}
