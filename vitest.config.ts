import { defineConfig } from "vitest/config";

/** `npm run test:quick` runs every test in these folders of test/. The others start many processes or solve for long. */
const QUICK = ["shared", "formats"];

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "quick" ? `test/{${QUICK}}/**/*.test.ts` : "test/**/*.test.ts"],
    // Tests wait on events. These limits only turn a hang into a failure.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
}));
