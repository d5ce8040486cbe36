import { expect, test } from "vitest";
import { addressSpaceAdvice, addressSpaceFlags, mostKernelBytes, optionsForFetch } from "../../shared/address-space.js";

const GB = 2 ** 30;

test("with no limit, or a wide one, nothing changes", () => {
  for (const bytes of [Infinity, 64 * GB]) {
    const space = { bytes, canCheckBounds: true };
    expect([addressSpaceFlags(space), mostKernelBytes(space), addressSpaceAdvice(space)]).toEqual([[], 4 * GB, null]);
    expect(optionsForFetch(space)).toBeNull();
  }
});

test("a Node that lacks the flag is not given it, and the advice names those that have it", () => {
  const space = { bytes: 8 * GB, canCheckBounds: false };
  expect(addressSpaceFlags(space)).toEqual([]);
  expect(addressSpaceAdvice(space)).toMatch(/8 GB \(ulimit -v\).*Node 20\.15/);
  expect(optionsForFetch(space)).toBeNull();
});
