import { expect, test } from "vitest";
import { cpuQuota, defaultRedisMb, defaultSlots, defaultSolverMb } from "../../shared/machine.js";

test.each([
  [{}, Infinity],
  [{ "/sys/fs/cgroup/cpu.max": "max 100000\n" }, Infinity],
  [{ "/sys/fs/cgroup/cpu.max": "150000 100000\n" }, 1.5],
  [{ "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n", "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n" }, Infinity],
  [{ "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "200000\n", "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n" }, 2],
  [{ "/proc/self/cgroup": "0::/a/b\n", "/sys/fs/cgroup/a/cpu.max": "3 1", "/sys/fs/cgroup/a/b/cpu.max": "4 1" }, 3],
])("the quota of %j is %d cores", (files, cores) => {
  expect(cpuQuota((path) => files[path] ?? "")).toBe(cores);
});

test.each([
  [8, Infinity, 8, 4096],
  [8, 2304, 3, 512],
  [2, 6144, 2, 2560],
  [1, 3072, 1, 2304],
  [1, 1536, 1, 1024],
  [1, 600, 1, 344],
  [4, 256, 1, 256],
])("%i cores and %d MB give %i slots of %i MB", (cores, memoryMb, slots, each) => {
  expect([defaultSlots(1, { cores, memoryMb }), defaultSolverMb(slots, { cores, memoryMb })]).toEqual([slots, each]);
});

test("slots of several threads do not ask for more cores than there are, and there is always one", () => {
  expect([2, 3, 16].map((threads) => defaultSlots(threads, { cores: 8, memoryMb: Infinity }))).toEqual([4, 2, 1]);
});

test("the embedded Redis gets a quarter of the machine's memory, or of the container's", () => {
  expect([Infinity, 2048].map((memoryMb) => defaultRedisMb({ cores: 1, memoryMb }, 16_384))).toEqual([4096, 512]);
});
