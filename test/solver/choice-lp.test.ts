import { expect, test } from "vitest";
import { Dice, several } from "../../bench/hunt/dice.js";
import { loadHighs } from "../../solver/engine/highs.js";
import { Rows } from "../../solver/formulation/rows.js";
import { ChoiceLp } from "../../solver/support/choice-lp.js";

/** Small whole numbers make many ties, on which a simplex method may cycle. */
function draw(seed: number) {
  const { whole, chance, random, pick } = new Dice(seed);
  const rows = pick([1, 2, 3, 6, 12]);
  const number = chance(0.5) ? () => whole(0, 3) : () => 10 * random() ** 3;
  const items = several(whole(1, 30), () =>
    several(whole(1, 4), () => ({
      cost: number() - 1,
      sizes: several(rows, () => (chance(1.5 / rows) ? number() : 0)),
    })),
  );
  const usual = several(rows, (row) => items.reduce((sum, options) => sum + pick(options).sizes[row], 0));
  const least = Float64Array.from(usual, (load) => (chance(0.3) ? load * pick([0.5, 1, 1.2]) : 0));
  const most = Float64Array.from(usual, (load, row) =>
    chance(0.8) ? Math.max(least[row], load * pick([0.6, 1, 1.1])) : Infinity,
  );
  return { items, least, most, start: several(rows, () => (chance(0.4) ? 2 * random() - 1 : 0)) };
}

function byHighs(highs, { items, least, most }) {
  const options = items.flat();
  const rows = new Rows();
  for (const own of items) rows.addAll(own.map((option) => options.indexOf(option))).equal(1);
  for (const row of least.keys()) {
    for (const end of [() => rows.atLeast(least[row]), () => rows.atMost(most[row])]) {
      for (const [column, { sizes }] of options.entries()) rows.add(column, sizes[row]);
      end();
    }
  }
  const bounds = { colLower: options.map(() => 0), colUpper: options.map(() => 1) };
  return highs.withModel((model) => {
    model.options.set({ output_flag: false, primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 });
    model.passModel({ ...rows.toModel(options.length), ...bounds, colCost: options.map(({ cost }) => cost) });
    return model.run().modelStatus === highs.constants.modelStatus.optimal ? model.getObjectiveValue() : Infinity;
  });
}

test("it agrees with HiGHS from any prices, and its shares keep the rows and meet its bound", async () => {
  const highs = await loadHighs();
  const lp = new ChoiceLp({ work: 0 });
  const seen = { infeasible: 0, divided: 0, belowZero: 0 };
  for (let seed = 0; seed < 500; seed++) {
    const program = draw(seed);
    const { items, least, most, start } = program;
    lp.reset(least, most);
    for (const options of items) {
      for (const { cost, sizes } of options) {
        lp.addOption(cost);
        for (const [row, size] of sizes.entries()) lp.use(row, size);
      }
      lp.endItem();
    }
    lp.prices.set(start);
    const optimum = byHighs(highs, program);
    expect(lp.solve(), `seed ${seed}`).toBe(optimum < Infinity ? "optimal" : "infeasible");
    seen.infeasible += Number(optimum === Infinity);
    if (optimum === Infinity) continue;

    const [options, divided] = [items.flat(), lp.divided()];
    const parts = items.flatMap((_, item) => divided.get(item) ?? [{ option: lp.keys[item], share: 1 }]);
    const total = (of) => parts.reduce((sum, { option, share }) => sum + share * of(options[option]), 0);
    expect(
      total(({ cost }) => cost),
      `seed ${seed}`,
    ).toBeCloseTo(optimum, 7);
    expect(lp.bound(), `seed ${seed}`).toBeCloseTo(optimum, 7);
    for (const row of least.keys()) {
      const load = total(({ sizes }) => sizes[row]);
      expect(load >= least[row] * (1 - 5e-10) && load <= most[row] * (1 + 5e-10), `seed ${seed}`).toBe(true);
    }
    seen.divided += Number(divided.size > 1);
    seen.belowZero += Number(lp.prices.some((price) => price < 0));
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});

test("it shares out free items that fill every bin exactly, where all ratios tie", () => {
  const lp = new ChoiceLp({ work: 0 });
  for (let seed = 0; seed < 100; seed++) {
    const { whole } = new Dice(seed);
    const [bins, kinds] = [whole(4, 7), 3];
    const items = several(5 * bins, () => several(kinds, () => whole(1, 100)));
    const most = new Float64Array(bins * kinds);
    for (const [item, sizes] of items.entries())
      for (const [kind, size] of sizes.entries()) most[(item % bins) * kinds + kind] += size;
    lp.reset(new Float64Array(most.length), most);
    for (const sizes of items) {
      for (let bin = 0; bin < bins; bin++) {
        lp.addOption(0);
        for (const [kind, size] of sizes.entries()) lp.use(bin * kinds + kind, size);
      }
      lp.endItem();
    }
    expect(lp.solve(), `seed ${seed}`).toBe("optimal");
  }
});
