import { Readable } from "node:stream";
import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ZipFile } from "yauzl";
import { type ReadOptions, readDataFile } from "../../../formats/read/index.js";
import { InputError } from "../../../shared/errors.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { dataSchema } from "../../../shared/schema/data.js";
import { attach, read, workbook } from "./samples.js";

const limits = { ...DEFAULT_LIMITS, bodyBytes: 100_000, points: 10, dimensions: 3, matrixCells: 20 };
const BOOK = await workbook({
  Data: [
    ["id", "x", "y"],
    ["a", 1, 2],
    ["b", 3, 4],
  ],
});
const SHEET = "xl/worksheets/sheet1.xml";

function withSheet(change: (xml: string) => string): Buffer {
  const parts = unzipSync(BOOK);
  return Buffer.from(zipSync({ ...parts, [SHEET]: strToU8(change(strFromU8(parts[SHEET]))) }));
}

const withRow = (row: string) => withSheet((xml) => xml.replace("</sheetData>", `${row}</sheetData>`));

describe("a limit is named, with status 413", () => {
  const bomb = withRow(" ".repeat(1_000_000));
  const lying = Buffer.from(bomb);
  lying.writeUInt32LE(100, lying.lastIndexOf(SHEET) - 46 + 24);

  test.each<[string, string | Buffer, ReadOptions, string]>([
    ["bytes", "1,2\n".repeat(30_000), {}, "bytes; the limit is 100,000"],
    ["points", "1,2\n".repeat(11), {}, "points; the limit is 10"],
    ["lines", `${"\n".repeat(5000)}1,2`, {}, "points; the limit is 10"],
    ["JSON points", JSON.stringify(Array(20).fill([1, 2])), {}, "points; the limit is 10"],
    ["sites", "1,2", { sites: attach("1,2\n".repeat(11)) }, "sites; the limit is 10"],
    ["dimensions", "1,2,3,4", {}, "dimensions; the limit is 3"],
    ["cells", `${",".repeat(5000)}1`, {}, "cells; the limit is 20"],
    ["matrix cells", "1,2", { costs: attach("1,2,3\n".repeat(7)) }, "cells; the limit is 20"],
    [
      "sparse records",
      JSON.stringify(Array(9).fill(Object.fromEntries(Array.from({ length: 200 }, (_, key) => [key, 1])))),
      {},
      "cells; the limit is 20",
    ],
    ["nesting", "[".repeat(50_000), {}, "SITEQ_MAX_NESTING"],
    ["unpacked size", bomb, {}, "too large when unpacked"],
    ["an unpacked size that the archive hides", lying, {}, "too large when unpacked"],
    ["a far row", withRow('<row r="1e12"><c><v>1</v></c></row>'), {}, "points; the limit is 10"],
    ["a far cell", withRow('<row r="900"><c r="XFD900"><v>1</v></c></row>'), {}, "cells; the limit is 20"],
  ])("%s", async (_, content, options, limit) => {
    await expect(read(content, { ...options, limits })).rejects.toMatchObject({
      status: 413,
      message: expect.stringContaining(limit),
    });
  });
});

describe("a part of a zip that is over its limit is not unpacked whole", () => {
  const large = new Uint8Array(5_000_000);
  const small = strToU8("1,2");

  /** Counts the bytes that come out of the archive. */
  function countUnpacked(): () => number {
    let count = 0;
    const { openReadStreamPromise: open } = ZipFile.prototype;
    const spy = vi.spyOn(ZipFile.prototype, "openReadStreamPromise").mockImplementation(async function (entry) {
      return Readable.from(await open.call(this, entry)).map((chunk) => {
        count += chunk.length;
        return chunk;
      });
    });
    onTestFinished(() => spy.mockRestore());
    return () => count;
  }

  test.each([
    ["a.csv", {}, 100_000],
    ["doc.kml", {}, 100_000],
    ["a.dbf", { "a.shp": small }, 400_000],
    [SHEET, unzipSync(BOOK), 400_000],
  ])("%s", async (name, others, most) => {
    const unpacked = countUnpacked();
    const zip = Buffer.from(zipSync({ ...others, [name]: large }));
    await expect(read(zip, { limits })).rejects.toMatchObject({ status: 413 });
    expect(unpacked()).toBeLessThan(10_000);
    zip.writeUInt32LE(100, zip.lastIndexOf(name) - 46 + 24);
    await expect(read(zip, { limits })).rejects.toMatchObject({ status: 413 });
    expect(unpacked()).toBeGreaterThan(most);
    expect(unpacked()).toBeLessThan(most + 100_000);
  });

  test("one that is not chosen does not count", async () => {
    const zip = Buffer.from(zipSync({ "a.csv": large, "b.csv": small }));
    expect((await read(zip, { limits, sheet: "b.csv" })).data.points).toHaveLength(1);
  });
});

test("cells that only have a style do not count", async () => {
  expect((await read(withRow('<row r="900"><c r="XFD900" s="0"/></row>'), { limits })).data.points).toHaveLength(2);
});

describe("any file is read, or refused with an InputError", () => {
  const token = fc.constantFrom(
    ...[
      "x",
      "y",
      "lat",
      "lon",
      "id",
      "name",
      "demand",
      "capacity",
      "required",
      "Total",
      "__proto__",
      "sep=",
      "# ",
      "inf",
    ],
    ...["", "", "0", "1", "2", "3", "-4.5", "1,234", "1.234", "1e999", "(5)", "-", '"', "é", "\0", "12°3'N", " "],
  );
  const table = fc
    .tuple(fc.array(fc.array(token, { maxLength: 5 }), { maxLength: 6 }), fc.constantFrom(",", ";", "\t", " "))
    .map(([rows, delimiter]) => Buffer.from(rows.map((cells) => cells.join(delimiter)).join("\n")));
  const key = fc.constantFrom(
    ..."data points sites costs type features geometry coordinates properties crs name id x y coords toString __proto__".split(
      " ",
    ),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 0, 1.5, true, "a", "Point", "MultiPoint", "Feature", "FeatureCollection"),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(key, tie("value"), { maxKeys: 4 }),
    ),
  }));
  const json = value.map((content) => Buffer.from(JSON.stringify(content)));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const edited = (bytes: Uint8Array, changes: number[][]) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of changes) copy[at % copy.length] = byte;
    return copy;
  };
  const book = fc.oneof(
    edits.map((changes) => edited(BOOK, changes)),
    edits.map((changes) => withSheet((xml) => edited(strToU8(xml), changes).toString())),
  );
  const choices = fc.record(
    { coords: token, lat: token, id: token, demand: token, header: fc.constantFrom("yes" as const, "no" as const) },
    { requiredKeys: [] },
  );

  test.each([
    ["tables", table, 4000],
    ["JSON", json, 3000],
    ["workbooks", book, 300],
    ["bytes", fc.uint8Array({ maxLength: 40 }), 1000],
  ] as const)("%s", async (_, file, numRuns) => {
    const role = fc.constantFrom("points", "chosen", "sites", "costs", "only costs");
    const property = fc.asyncProperty<[Uint8Array, Buffer, string, ReadOptions]>(
      file,
      fc.oneof(table, json),
      role,
      choices,
      async (bytes, other, use, chosen) => {
        const reading = await {
          points: () => readDataFile(bytes),
          chosen: () => readDataFile(bytes, chosen),
          sites: () => readDataFile(other, { sites: { bytes } }),
          costs: () => readDataFile(other, { costs: { bytes } }),
          "only costs": () => readDataFile(null, { costs: { bytes } }),
        }
          [use]?.()
          .catch((error) => {
            if (!(error instanceof InputError)) throw error;
          });
        const fromTables = reading && reading.file.format !== "json" && use !== "sites";
        if (fromTables) expect(dataSchema.safeParse(reading.data).error).toBeUndefined();
      },
    );
    await fc.assert(property, { seed: 7, numRuns });
  });
});
