import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { pointsOf, read } from "./samples.js";

/** A workbook in the less common spellings that the format allows: prefixes, absolute paths, no cell addresses. */
function book(...cells: string[]): Uint8Array {
  const text = (content: string) => `<x:c t="inlineStr"><x:is><x:t>${content}</x:t></x:is></x:c>`;
  const sheet = (rows: string[]) =>
    `<x:worksheet><x:sheetData><x:row>${rows.join("</x:row><x:row>")}</x:row></x:sheetData></x:worksheet>`;
  const header = ["id", "x", "y"].map(text).join("");
  const parts = {
    "xl/workbook.xml": '<workbook><sheet name="Old" state="hidden" r:id="a"/><sheet name="New" r:id="b"/></workbook>',
    "xl/_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="a" Target="a.xml"/><Relationship Id="b" Target="/xl/b.xml"/></Relationships>',
    "xl/sharedStrings.xml": "<sst><si><r><t>A &amp;</t></r><r><t> B_x002E_</t></r><rPh><t>guide</t></rPh></si></sst>",
    "xl/styles.xml": `<styleSheet><numFmt numFmtId="164" formatCode="000"/><numFmt numFmtId="165" formatCode="0.0 &quot;miles&quot;"/>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
    "xl/a.xml": sheet([header, text("old") + number(0) + number(0)]),
    "xl/b.xml": sheet([header, cells.join("")]),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
}

const number = (value: number, style = 0) => `<x:c s="${style}"><x:v>${value}</x:v></x:c>`;

test("an id keeps the zeros that its format shows, and a formula gives its value", async () => {
  const formula = "<x:c><x:f>1+1</x:f><x:v>2</x:v></x:c>";
  expect(await pointsOf(book(number(7, 1), number(1.234, 3), formula))).toEqual([{ id: "007", coords: [1.234, 2] }]);
});

test("shared text is joined from its runs", async () => {
  expect(await pointsOf(book('<x:c t="s"><x:v>0</x:v></x:c>', number(1), number(2)))).toMatchObject([{ id: "A & B." }]);
});

test("a date or an error is not a number", async () => {
  await expect(read(book(number(1), number(45413, 2), number(2)))).rejects.toThrow('"2024-05-01" is not a number');
  await expect(read(book(number(1), '<x:c t="e"><x:v>#N/A</x:v></x:c>', number(2)))).rejects.toThrow('"#N/A" is not');
});

test("a file that is cut short is called damaged", async () => {
  await expect(read(book(number(1)).slice(0, 300))).rejects.toMatchObject({
    status: 400,
    message: expect.stringContaining("damaged"),
  });
});
