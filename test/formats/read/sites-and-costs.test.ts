import { expect, test } from "vitest";
import { readDataFile } from "../../../formats/read/index.js";
import { attach, bare, read, workbook } from "./samples.js";

const matrixOf = async (content: string | Uint8Array) =>
  bare((await readDataFile(null, { costs: attach(content) })).data);
const ids = (...names: string[]) => names.map((id) => ({ id }));
const COSTS = [
  [1.5, 2],
  [4, null],
  [7, 1800],
];

test("sites have their own capacity, cost and requirement, and an empty cell leaves the model's", async () => {
  const sites = attach("Site;X;Y;Capacity;Fixed cost;Required\nN;1;2;30;4,5;yes\nS;3;4;;;");
  expect((await read("x,y\n0,0", { sites })).data.sites).toEqual([
    { id: "N", coords: [1, 2], capacity: 30, openingCost: 4.5, required: true },
    { id: "S", coords: [3, 4], required: false },
  ]);
});

test("a site's minimum load is found by name or chosen, and a likely column draws a warning", async () => {
  const withColumn = (name, choices = {}) =>
    read("x,y\n0,0", { sites: { ...attach(`x,y,${name}\n1,2,7`), ...choices } });
  expect((await withColumn("Minimum load")).data.sites).toEqual([{ coords: [1, 2], minLoad: 7 }]);
  expect((await withColumn("floor", { minLoad: "floor" })).data.sites).toEqual([{ coords: [1, 2], minLoad: 7 }]);
  expect((await withColumn("min_size")).file.warnings).toEqual([expect.stringContaining("may be the minimum load")]);
  expect((await withColumn("max_load")).file.warnings).toEqual([expect.stringContaining("may be the capacity")]);
});

test("sites take the points' coordinate columns, in the points' order", async () => {
  const { data } = await read("a,b\n0.5,1.5", { sites: attach("b,c,a\n1,2,3") });
  expect(data.sites).toEqual([[3, 1]]);
});

test("a refusal says which file it is about", async () => {
  await expect(read("x,y\n0,0", { sites: attach("x,y\n1,?") })).rejects.toThrow('The sites file: Row 2, column "y"');
});

test.each([
  ["no labels", "1.5,2\n4,\n7,1800", {}],
  ["JSON", "[[1.5,2],[4,null],[7,1800]]", {}],
  ["column labels", "N,S\n1.5,2\n4,inf\n7,1800", { sites: ids("N", "S") }],
  ["row labels", "A,1.5,2\nB,4,-\nC,7,1800", { points: ids("A", "B", "C") }],
  ["both", ",N,S\nA,1.5,2\nB,4,\nC,7,1800", { points: ids("A", "B", "C"), sites: ids("N", "S") }],
  ["R's header", "N S\nA 1.5 2\nB 4 Inf\nC 7 1800", { points: ids("A", "B", "C"), sites: ids("N", "S") }],
  ["pandas' numbers", ",0,1\n0,1.5,2\n1,4,\n2,7,1800", { points: ids("0", "1", "2"), sites: ids("0", "1") }],
  [
    "a title, decimal commas and totals",
    "Distances\n\nShop;N;S;Total\nA;1,5;2;3,5\nB;4;;4\nC;7;1.800;1.807\nTotal;12,5;1.802;1.814,5",
    { points: ids("A", "B", "C"), sites: ids("N", "S") },
  ],
])("a matrix is read with %s", async (_, content, places) => {
  expect(await matrixOf(content)).toEqual({ ...places, costs: COSTS });
});

test("a matrix is read from a workbook", async () => {
  const book = await workbook({ Costs: [["from/to", 20, 10], ...COSTS.map((row, index) => [9 - index, ...row])] });
  expect(await matrixOf(book)).toEqual({ points: ids("9", "8", "7"), sites: ids("20", "10"), costs: COSTS });
});

test("one workbook can hold the points, the sites and the costs", async () => {
  const bytes = await workbook({
    Depots: [
      ["id", "capacity"],
      ["N", 9],
    ],
    Distances: [
      ["id", "N"],
      ["a", 4],
    ],
    Customers: [
      ["id", "demand"],
      ["a", 2],
    ],
  });
  expect(bare((await read(bytes, { sites: { bytes }, costs: { bytes } })).data)).toEqual({
    points: [{ id: "a", demand: 2 }],
    sites: [{ id: "N", capacity: 9 }],
    costs: [[4]],
  });
});

test("labels are matched to ids, whatever their order and letter case", async () => {
  const { data } = await read("id,demand\nb,5\na,6", {
    sites: attach("id,capacity\nS,9\nN,8"),
    costs: attach(",n,s\na,1,2\nb,3,4"),
  });
  expect(data.costs).toEqual([
    [4, 3],
    [2, 1],
  ]);
  expect(data.points).toEqual([
    { id: "b", demand: 5 },
    { id: "a", demand: 6 },
  ]);
});

test("columns labelled as the rows are the points themselves", async () => {
  expect(await matrixOf(",b,a\na,5,0\nb,0,6")).toEqual({
    points: ids("a", "b"),
    costs: [
      [0, 5],
      [6, 0],
    ],
  });
});

test.each([
  [",N,S\nA,1,x\nB,3,4", 'Row 2, column "S": "x" is not a number'],
  [",N,S\nA,1,NaN\nB,3,4", '"NaN" is not a number'],
  ["1,2\n3", "Row 2 has 1 cell, but the matrix is 2 wide"],
  ["0,,\n1,0,\n2,3,0", "Only one triangle"],
  [",a,b,c\na,-,1,2\nb,1,-,3\nc,2,3,-", "The diagonal is empty"],
  [",2,1300\n4,5,6\n3,2,1", 'Write "id" in it'],
  ["id,N,S\n1,2.5,5\n1,3,6", 'Two rows are labelled "1"'],
])("the matrix %j is refused with its cause", async (content, cause) => {
  await expect(matrixOf(content)).rejects.toThrow(cause);
});

test("a matrix must fit the points", async () => {
  await expect(read("id\na\nc", { costs: attach(",N\na,1\nb,2") })).rejects.toThrow('No row is labelled "c"');
  await expect(read("id\na", { costs: attach("1\n2") })).rejects.toThrow("2 rows of costs for 1 point");
});
