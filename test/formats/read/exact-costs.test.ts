import { expect, test } from "vitest";
import { readDataFile } from "../../../formats/read/index.js";

const json = (value: unknown) => Buffer.from(JSON.stringify(value));
const read = async (costs: unknown, points?: unknown, choices = {}) =>
  (await readDataFile(points ? json(points) : null, { costs: { bytes: json(costs) }, ...choices })).data;
const LINE = [0, 1, 2, 3].map((at) => [at, 9 - at]);

test("a column of a costTable that counts, or equals the points' ids, is costs", async () => {
  expect((await read({ costTable: { columns: ["North", "South"], values: LINE } })).costs).toEqual(LINE);
  const points = LINE.map(([id]) => ({ id, note: "" }));
  expect((await read({ costTable: { values: LINE } }, points)).costs).toEqual(LINE);
});

test("its labels keep their type, and are matched in any order", async () => {
  const costTable = { rows: [20, 10], columns: [7], values: [[1], [null]], corner: "minutes" };
  expect(await read({ costTable })).toMatchObject({ points: [{ id: 20 }, { id: 10 }], sites: [{ id: 7 }] });
  const data = await read({ costTable }, [{ id: 10 }, { id: 20 }]);
  expect([data.costs, data.source?.reading?.distanceUnit]).toEqual([[[null], [1]], "min"]);
});

test("it may be a long table, or have a column of ids", async () => {
  const values = [1, 2].map((point) => [point, 7, point / 2]);
  expect((await read({ costTable: { columns: ["from_id", "to_id", "km"], values } })).pairs).toHaveLength(2);
  expect((await read({ costTable: { columns: ["id", "North", "South"], values } })).costs?.[0]).toEqual([7, 0.5]);
});

test("pairs by index need points, and a table needs its sizes to agree", async () => {
  expect((await read({ pairs: [[0, 1, 5]] }, [{ name: "a" }, { name: "b" }])).pairs).toEqual([[0, 1, 5]]);
  await expect(read({ pairs: [[0, 1, 5]] })).rejects.toThrow("needs a file of points");
  await expect(read({ costTable: { values: [[1, 2], [3]] } })).rejects.toThrow("Row 2 has 1 cell");
  await expect(read({ costTable: { values: [[1]], rows: [] } })).rejects.toThrow("0 labels");
});
