/** The chosen files, with the ways to add, replace and remove them. */
import { counted } from "../../formats/write/numbers.js";
import { button, type Child, h } from "../dom.js";
import { type Files, NOUNS, PARTS, type Part } from "./choices.js";
import { withShapefilesZipped } from "./shapefiles.js";

export function fileChooser(
  text: string,
  style: string,
  onChoose: (files: File[]) => void,
  multiple: boolean = false,
): HTMLElement {
  const input = h("input", { type: "file", hidden: true, multiple });
  input.addEventListener("change", () => {
    if (input.files?.length) onChoose([...input.files]);
    input.value = "";
  });
  return h(
    "span",
    {},
    button(text, () => input.click(), { class: style }),
    input,
  );
}

/** `take` is given no file to remove one. `asCosts` makes a lone file of points the cost table. */
export function fileLines(
  files: Files,
  more: File[],
  take: (part: Part, file?: File, more?: File[]) => void,
  asCosts: () => void,
): Child[] {
  const chooser = (part: Part, text: string): HTMLElement =>
    fileChooser(
      text,
      "quiet",
      (chosen) => void withShapefilesZipped(chosen).then(([file, ...others]) => take(part, file, others)),
      part === "file",
    );
  const lines = PARTS.map((part) => {
    const first = files.get(part)?.name;
    const name = part === "file" && more.length > 0 ? `${first} and ${counted(more.length, "more file")}` : first;
    const remove = button("Remove", () => take(part), { class: "quiet", "aria-label": `Remove ${name}` });
    const kind = h("span", { class: "muted" }, part === "file" ? "points" : part);
    return name !== undefined && h("div", {}, h("strong", {}, name), kind, chooser(part, "Replace"), remove);
  });
  // Roads and a table of costs both give the distances.
  const hasDistances = (part: Part): boolean =>
    (part === "roads" && files.has("costs")) || (part === "costs" && files.has("roads"));
  const missing = PARTS.filter((part) => !files.has(part) && !hasDistances(part)).map((part) =>
    chooser(part, `Add ${NOUNS[part]}`),
  );
  if (files.has("file") && files.size === 1 && more.length === 0)
    missing.push(button("This file is a cost table", asCosts, { class: "quiet" }));
  return [...lines, missing.length > 0 && h("div", {}, ...missing)];
}
