import { expect, test } from "vitest";
import { formatGap, formatName, formatNumber, formatTable } from "../../cli/terminal/format.js";

test("a gap is rounded up, except for rounding error", () => {
  expect([0, 1e-12, 1e-6, 0.01, 0.010001, null].map(formatGap)).toEqual(["0%", "0%", "<0.01%", "1.00%", "1.01%", "-"]);
});

test("small numbers keep their digits", () => {
  expect([1234567.891, 12.3456789, 0.000012345, 0].map(formatNumber)).toEqual([
    "1,234,567.89",
    "12.346",
    "0.000012345",
    "0",
  ]);
});

test("a table lines up wide characters and numbers", () => {
  expect(
    formatTable(
      ["name", "n"],
      [
        ["東京都", "1,000"],
        ["e\u0301", "-"],
      ],
    ),
  ).toBe("name        n\n東京都  1,000\ne\u0301           -");
});

test("a long name is cut between characters", () => {
  expect(formatName("😀".repeat(100))).toBe(`${"😀".repeat(47)}…`);
});
