import { defineConfig } from "vitest/config";

/** `npm run test:quick` runs these. The other tests start many processes or solve for long. */
const QUICK = [
  "test/{shared,formats}/**/*.test.ts",
  "test/solver/{bounds,forgotten-rule,infeasible,model,search-path,ties}.test.ts",
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "quick" ? QUICK : ["test/**/*.test.ts"],
    // Tests wait on events. These limits only turn a hang into a failure.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
}));
