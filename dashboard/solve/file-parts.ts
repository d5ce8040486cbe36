/** Asks what dropped files hold, where there are several or one might replace another. */
import { hasName, SHEETS } from "../../formats/read/vocabulary.js";
import { wordsOf } from "../../formats/read/words.js";
import { formatNumber } from "../../formats/write/numbers.js";
import { action, button, card, field, h, select } from "../dom.js";
import { type Files, NOUNS, PARTS, type Part, TABLE_PARTS } from "./choices.js";

const MOST_LISTED = 6;
const NAMES: Record<Part, RegExp> = {
  file: SHEETS.point,
  sites: SHEETS.site,
  costs: SHEETS.costs,
  roads: /^(?:roads?|streets?)$/,
  locations: /^(?:postcodes?|zips|zipcodes?|zctas?|gazetteer|centroids)$/,
};
const OPEN_STREET_MAP = /\.(?:osm|pbf)(?:\.gz)?$/i;

/** What each file most likely holds: what the file of that name held, or what its name says, or the next free part. */
export function guessParts(names: string[], present: Files): (Part | undefined)[] {
  const free = new Set(PARTS);
  const take = (holds: (part: Part) => boolean): Part | undefined => {
    const part = [...free].find(holds);
    return part && free.delete(part) ? part : undefined;
  };
  const says = (name: string, part: Part): boolean =>
    wordsOf(name.replace(/\.\w+$/, "")).some((word) => hasName(word, NAMES[part]));
  return names
    .map((name) => take((part) => present.get(part)?.name === name))
    .map((known, at) => known ?? take((part) => part === "roads" && OPEN_STREET_MAP.test(names[at])))
    .map((known, at) => known ?? take((part) => says(names[at], part)))
    .map((known) => known ?? take((part) => TABLE_PARTS.some((own) => own === part)));
}

/** `onAnswer` gets no files if the question is dismissed, and `more` if each file is a problem of its own. */
export function partsQuestion(
  dropped: File[],
  present: Files,
  onAnswer: (files: Files, more?: File[]) => void,
): HTMLElement {
  const cancel = button("Cancel", () => onAnswer(new Map()));
  const isMany = dropped.length > MOST_LISTED;
  const [first, ...more] = dropped;
  const each = button("Each is a problem of its own", () => onAnswer(new Map([["file", first]]), more), {
    class: isMany && "primary",
  });
  if (isMany) {
    const help = h(
      "p",
      { class: "muted" },
      "They are solved as one batch. Sites or costs for them all can be added next.",
    );
    return card(
      `Do these ${formatNumber(dropped.length)} files all hold points?`,
      help,
      h("div", { class: "actions" }, each, cancel),
    );
  }
  const options = PARTS.map((part): [string, string] => {
    const old = present.get(part);
    return [part, `${NOUNS[part]}${old ? `, in place of ${old.name}` : ""}`];
  });
  const names = dropped.map(({ name }) => name);
  const lists = guessParts(names, present).map((part) =>
    select([...options, ["", "leave it out"]], part ?? "", () => {}),
  );
  const errors = h("div", { class: "notices" });
  const read = async (): Promise<void> => {
    const files: Files = new Map();
    for (const [at, { value }] of lists.entries()) {
      const part = PARTS.find((own) => own === value);
      if (part && files.has(part))
        throw new Error(`Only one file can hold ${NOUNS[part]}. Change or leave out the other.`);
      if (part) files.set(part, dropped[at]);
    }
    onAnswer(files);
  };
  return card(
    dropped.length > 1 ? "What do these files hold?" : "What does this file hold?",
    ...lists.map((list, at) => field(names[at], list)),
    errors,
    h("div", { class: "actions" }, action("Read", errors, read, { class: "primary" }), more.length > 0 && each, cancel),
  );
}
