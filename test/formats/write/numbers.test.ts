import { expect, test } from "vitest";
import { formatDistance, formatGap, formatNumber, formatShare } from "../../../formats/write/numbers.js";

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

test("extreme numbers are written with an exponent", () => {
  expect([1.5e18, 2e-9].map(formatNumber)).toEqual(["1.500e+18", "2.000e-9"]);
});

test("a share is rounded down, except for rounding error", () => {
  expect([0, 1e-5, 0.1 + 0.7, 0.89999, 0.99999, 1, null].map(formatShare)).toEqual([
    "0.0%",
    "<0.1%",
    "80.0%",
    "89.9%",
    "99.9%",
    "100%",
    "-",
  ]);
});

test("a distance has its unit, if there is one", () => {
  expect([formatDistance(12.3456, "mi"), formatDistance(12.3456, null), formatDistance(null, "km")]).toEqual([
    "12.35 mi",
    "12.346",
    "-",
  ]);
});
