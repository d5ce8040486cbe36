import { expect, test } from "vitest";
import { formatName, formatTable } from "../../../cli/terminal/format.js";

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
