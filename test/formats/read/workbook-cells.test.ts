import { expect, test } from "vitest";
import { type BookCell, type BookOptions, book, styled } from "./book.js";
import { attach, pointsOf, read } from "./samples.js";

const HEADER = ["id", "x", "y", "other"];
const UNSAVED = { xml: "><f>1+1</f><v/>" };
const ZERO = { xml: "><f>1+1</f><v>0</v>" };
const UNCALCULATED = { settings: '<calcPr fullCalcOnLoad="1"/>' };

async function kept(cell: BookCell, options: BookOptions) {
  const { columns } = await read(book([HEADER, ["a", 1, 2, cell]], options));
  return columns?.().rows[0].at(-1);
}

test.each([
  ["h:mm", 12 / 1440, "0:12:00"],
  ["[hh]:mm:ss", 1.5, "36:00:00"],
  ["[mm]", 90 / 1440, "1:30:00"],
  ["mm:ss.0", 61.5 / 86400, "0:01:01.5"],
  ["[$-409]h:mm AM/PM", 0.75, "18:00:00"],
  [20, 0.25, "6:00:00"],
  [46, 2, "48:00:00"],
  ["mmm", 45352, "2024-03-01"],
  [22, 45352.5, "2024-03-01T12:00:00.000Z"],
  ["[Red]0.0", 1.5, "1.5"],
])("the format %s shows %d as %s", async (format, value, shown) => {
  expect(await kept(styled(value), { formats: [format] })).toBe(shown);
});

test.each(["1", "true"])("dates count from 1904 if date1904 is %s", async (flag) => {
  expect(await kept(styled(43890), { formats: [14], settings: `<workbookPr date1904="${flag}"/>` })).toBe("2024-03-01");
});

test.each([
  ["a coordinate", ["a", UNSAVED, 2], {}, "B2"],
  ["an id", [UNSAVED, 1, 2], {}, "A2"],
  ["text with no value", ["a", 1, { xml: ' t="str"><f>A1</f>' }], {}, "C2"],
  ["the 0 that a program saves for every formula", ["a", ZERO, ZERO], UNCALCULATED, "B2"],
])("a formula with no saved value is refused by its address: %s", async (_, cells, options, address) => {
  await expect(read(book([HEADER, cells], options))).rejects.toThrow(`Cell ${address} is a formula with no saved`);
});

test("a formula may give 0 or empty text", async () => {
  const two = { xml: "><f>1+1</f><v>2</v>" };
  expect(await pointsOf(book([HEADER, ["a", ZERO, two]], UNCALCULATED))).toEqual([{ id: "a", coords: [0, 2] }]);
  expect(await pointsOf(book([HEADER, ["a", ZERO, ZERO]]))).toEqual([{ id: "a", coords: [0, 0] }]);
  expect(await kept({ xml: ' t="str"><f>""</f><v></v>' }, {})).toBe("");
});

test("an error is named as one", async () => {
  const rows = [
    ["id", "x", "y", "demand"],
    ["a", 1, 2, { xml: ' t="e"><f>1/0</f><v>#DIV/0!</v>' }],
  ];
  await expect(read(book(rows))).rejects.toThrow(`Row 2, column "demand": "#DIV/0!" is not a number, but a formula's`);
});

test("hidden rows draw a warning unless they are empty, and hidden columns do among costs", async () => {
  const rows = [["id", "x", "y"], ["a", 1, 2], [], ["b", 3, 4]];
  const before = '<cols><col min="3" max="16384" hidden="1"/></cols>';
  expect((await read(book(rows, { hiddenRows: [3], before }))).file.warnings).toEqual([]);
  expect((await read(book(rows, { hiddenRows: [4] }))).file.warnings).toEqual([
    expect.stringContaining("Hidden or filtered out, but read: row 4."),
  ]);
  const { file } = await read("id\na\nb", { costs: attach(book(rows, { before })) });
  expect(file.warnings).toContainEqual(expect.stringContaining("but read: column C."));
});
