/** The parts of the dashboard that need no browser. */
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { readUpload } from "../../api/body/upload.js";
import { datasetRoutes } from "../../api/routes/datasets.js";
import { numberAxis } from "../../dashboard/charts/axis.js";
import { inPageTerms } from "../../dashboard/messages.js";
import { reasonOf } from "../../dashboard/pages/batch-table.js";
import { poll } from "../../dashboard/service.js";
import { chosenSettings } from "../../dashboard/settings.js";
import { forColumns } from "../../dashboard/solve/carry-over.js";
import { inControlTerms } from "../../dashboard/solve/choices.js";
import { Inputs } from "../../dashboard/solve/inputs.js";
import { storedFiles } from "../../dashboard/solve/stored-files.js";
import { parseValues, valuesText } from "../../dashboard/solve/values.js";
import { readPage } from "../../dashboard/work-pages.js";
import { inFormTerms } from "../../formats/write/setting-names.js";
import { Instance } from "../../shared/instance.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import type { Data } from "../../shared/schema/data.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";

test.each([
  ["1,500", 'Write 1500 for one number, or "1, 500" with a space'],
  ["250,500", "Write 250500 for one number"],
  ["30,000", "Write 30000 for one number."],
  ["1,50,000", "Write 150000 for one number."],
  ["900, 1,500", "Write 1500 for one number"],
  ["1,000..2,000", "Write 1000 for one number."],
  ["2,5", "Write 2.5 for one number"],
  ["1 500", "is not a number"],
  ["5..2", "is not a rising range"],
])("%s is not guessed at", (text, advice) => {
  expect(() => parseValues("model.capacity", text, false)).toThrow(advice);
});

test("lists, ranges and percentages are read, and written back", () => {
  expect(parseValues("model.maxCenters", "2,5", true)).toEqual([2, 5]);
  expect(parseValues("model.capacity", "10,20,40", false)).toEqual([10, 20, 40]);
  for (const [key, text, values] of [
    ["model.capacity", "1, 500, none", [1, 500, null]],
    ["model.minCoverage", "7, 99.9", [0.07, 0.999]],
    ["model.minCoverage", "0.5%", [0.005]],
    ["solver.gap", "0.01", [0.0001]],
  ] as const) {
    expect(parseValues(key, text, false)).toEqual(values);
    expect(valuesText(key, [...values])).toBe(text);
  }
  expect(valuesText("model.minCoverage", [0.8, 0.85, 0.9, 0.95])).toBe("80..95:5");
  expect(parseValues("model.minCoverage", "80..95:5", false)).toEqual({ from: 0.8, to: 0.95, step: 0.05 });
});

test("a default is never taken for a choice", () => {
  const chosen = (model = {}, solver = {}) =>
    Object.fromEntries(chosenSettings({ model: resolveModel(model), solver: resolveSolver(solver) }));
  expect(chosen()).toEqual({});
  expect(chosen({ minCoverage: 0.9, maxOutliers: 0 })).toEqual({ "model.minCoverage": 0.9, "model.maxOutliers": 0 });
  expect(chosen({}, { method: "branch" })).toEqual({ "solver.method": "branch" });
});

test("advice is given in the form's names and units, and quoted text is left alone", () => {
  expect(inFormTerms('"maxCenters" is far: raise maxDistance to 0.5, or lower minCoverage to 0.9.')).toBe(
    '"maxCenters" is far: raise “Max distance” to 0.5, or lower “Min coverage” to 90%.',
  );
});

test("a warning names the page's controls, and no flag or parameter", () => {
  expect(inPageTerms('Choose "?id" as the weight (--weight "a (b)"), or set ?sites.minLoad or maxCenters.')).toBe(
    'Choose "?id" as the weight, or set “Site min load” or “Max centers”.',
  );
  expect(inPageTerms("To use it, give the workbook with the form part costs too.")).toBe(
    "To use it, choose it as “Costs sheet”.",
  );
});

test.each([
  [{ status: "failed", error: { message: "It ran out of memory." } }, "It ran out of memory."],
  [{ status: "completed", outcome: "unknown", stats: { seconds: 2 } }, "No solution had been found when it ended"],
  [
    { reason: "A weight of 131132443 is beyond maxDistance 300", terms: { unit: "km" } },
    "131,132,443 is beyond “Max distance” 300 km",
  ],
])("a row with no figures gives its reason: %j", (row, text) => {
  expect(reasonOf(row as never).text).toContain(text);
});

test("polling rests longer after slow refreshes, but not after an outage", async () => {
  vi.useFakeTimers();
  vi.stubGlobal("document", { hidden: false });
  onTestFinished(() => void vi.useRealTimers().unstubAllGlobals());
  const [lengths, starts] = [[0, 25, 0, 3, 3, 0], []];
  const begin = performance.now();
  const polling = poll(new AbortController().signal, 1, async () => {
    starts.push(Math.round((performance.now() - begin) / 1000));
    vi.advanceTimersByTime(1000 * lengths.shift());
    return lengths.length === 0;
  });
  await vi.runAllTimersAsync();
  await polling;
  expect(starts).toEqual([0, 1, 27, 28, 32, 41]);
});

test("pages of merged lists hold everything once, newest first, while new work comes", async () => {
  const times = fc.array(fc.integer({ min: 0, max: 9 }), { maxLength: 30 });
  const property = fc.asyncProperty(times, times, fc.integer({ min: 1, max: 8 }), async (first, second, size) => {
    let made = 0;
    const work = (time: number) => ({ id: `${made++}`, createdAt: new Date(time).toISOString() });
    const lists = [first, second].map((own) => own.toSorted((a, b) => b - a).map(work));
    const expected = lists.flat().sort((a, b) => b.createdAt.localeCompare(a.createdAt));
    const sources = lists.map((list) => async ({ limit, cursor }) => {
      const start = cursor ? list.findIndex(({ id }) => id === cursor) : 0;
      return { items: list.slice(start, start + limit), next: list[start + limit]?.id ?? null };
    });
    let page = await readPage(sources as never, size);
    const shown = [...page.items];
    while (page.next) {
      for (const list of lists) list.unshift(work(100 + made));
      page = await readPage(sources as never, size, page.next);
      shown.push(...page.items);
    }
    expect(shown).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("how a file is written is carried only to a file that is like it", () => {
  const choices = { weight: "column 3", demand: "", decimal: ",", unit: "mi", "sites.id": "column 1" } as const;
  const carried = (after: string[]) => forColumns(choices, "file", ["lat", "lon", "kg"], after);
  expect(carried(["kg", "lat", "lon"]).choices).toEqual({ ...choices, weight: "column 1" });
  expect(carried(["y", "x", "demand"])).toEqual({
    choices: { unit: "mi", "sites.id": "column 1" },
    kept: ["Unit: miles"],
    lost: ["Weight: kg", "Demand: none", "Decimal mark: comma: 1,5"],
  });
});

test("a workbook's sheets go with it, and are named as dropped", () => {
  const choices = { sheet: "Shops", "sites.sheet": "Yards", "sites.id": "column 1", unit: "mi" } as const;
  const inputs = new Inputs(new Map([["file", new File([], "plan.xlsx")]]), choices);
  inputs.setFiles(new Map([["file", new File([], "shops.csv")]]));
  expect([inputs.choices, inputs.lost]).toEqual([{ unit: "mi" }, ["Sheet: Shops", "Sites sheet: Yards"]]);
});

test("a list of columns keeps its demands and limits in a file whose columns have moved", () => {
  const choices = { "sites.capacities": "orders=column 1", "sites.groups": "column 2:min=1:max=2" };
  expect(forColumns(choices, "sites", ["room", "region"], ["region", "id", "room"]).choices).toEqual({
    "sites.capacities": "orders=column 3",
    "sites.groups": "column 1:min=1:max=2",
  });
});

test("every parameter of an upload has a control", () => {
  const parameters = Object.keys(datasetRoutes[0].query.shape).filter((name) => name !== "name");
  expect(parameters).toContain("sites.capacity");
  expect(parameters.filter((name) => inControlTerms(`?${name}`).startsWith("?"))).toEqual([]);
});

test("an axis covers its values, and its labels are distinct and true", () => {
  const size = fc.integer({ min: -4, max: 13 }).map((power) => 10 ** power);
  const offsets = fc.array(fc.integer({ min: 0, max: 99 }), { minLength: 1 });
  const FACTORS = { K: 1e3, M: 1e6, B: 1e9, T: 1e12 };
  const property = fc.property(fc.nat(999), size, size, offsets, (start, scale, step, own) => {
    const values = own.map((offset) => start * scale + offset * step);
    const { domain, ticks, tickFormat } = numberAxis(values, 5).scale;
    const labels = ticks.map(tickFormat);
    expect(new Set(labels).size).toBe(ticks.length);
    expect(domain[0] <= Math.min(...values) && domain[1] >= Math.max(...values)).toBe(true);
    if (values.every(Number.isInteger)) expect(ticks.every(Number.isInteger)).toBe(true);
    const read = labels.map((label) => Number.parseFloat(label.replaceAll(",", "")) * (FACTORS[label.at(-1)] ?? 1));
    if (ticks.length > 1)
      for (const [at, tick] of ticks.entries()) expect((read[at] - tick) / (ticks[1] - ticks[0])).toBeCloseTo(0, 2);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

const SOURCE = {
  columns: {
    names: ["Town", "N", "E", "People"],
    rows: [
      ["A, a", "50", "50", "7"],
      ['"B"', "51.5", "2", "9"],
    ],
  },
};

test.each<[string, Data]>([
  [
    "bare coordinates",
    {
      points: [
        [0, 0, 1],
        [3, 4, 1.5],
      ],
      metric: "manhattan",
    },
  ],
  [
    "kept columns",
    {
      points: [
        { id: "A, a", lat: 50, lon: 50, weight: 7 },
        { id: '"B"', lat: 51.5, lon: 2, weight: 9, demand: 2 },
      ],
      unit: "mi",
      source: SOURCE,
    },
  ],
  [
    "sites",
    {
      points: [
        [0, 0],
        [1, 1],
      ],
      sites: [
        { id: "W", coords: [0, 1], capacity: 3, required: true },
        { coords: [2, 1], minLoad: 1, openingCost: 4 },
      ],
    },
  ],
  [
    "the fields of network design",
    {
      points: [
        { coords: [0, 0], demands: { orders: 2, "cold, kg": 1 }, split: true, currentSite: 1 },
        { coords: [1, 1], demands: { orders: 3 } },
      ],
      sites: [
        { id: "W", coords: [0, 1], capacities: { "cold, kg": 3 }, unitCost: 2 },
        { id: "W", coords: [2, 1], minLoads: { orders: 1 }, closingCost: 4 },
      ],
      source: { columns: { names: ["orders", "fixed site"], rows: ["2,W", "3,"].map((row) => row.split(",")) } },
    },
  ],
  [
    "current sites among the points",
    {
      points: [
        { coords: [0], currentSite: 1 },
        { coords: [1], split: false },
      ],
    },
  ],
  [
    "a matrix alone",
    {
      costs: [
        [1, null, 3],
        [4, 5, 0.25],
      ],
    },
  ],
  [
    "a square matrix",
    {
      points: [{ id: 1 }, { id: 2, weight: 3 }],
      costs: [
        [0, 2],
        [7, 0],
      ],
    },
  ],
  [
    "pairs",
    {
      points: [{ id: "a" }, { id: "a" }, { id: "c" }],
      pairs: [
        [0, 1, 2],
        [2, 1, 4],
        [1, 1, 1],
      ],
    },
  ],
])("a stored dataset reads back from its files with the same meaning: %s", async (_, data) => {
  const meaning = (own: Data) => {
    const instance = new Instance(own);
    const sites = [...Array(instance.siteCount).keys()];
    return {
      sites: sites.map((site) =>
        ["capacity", "minLoad", "openingCost", "isRequired", "unitCost", "closingCost"].map((name) =>
          instance[name](site),
        ),
      ),
      limits: instance.kinds.map((kind) =>
        sites.map((site) => [instance.capacity(site, kind), instance.minLoad(site, kind)]),
      ),
      points: [...Array(instance.pointCount).keys()].map((point) => [
        [instance.weight(point), instance.demand(point), instance.pointCoordinates(point)],
        [
          instance.maySplit(point),
          instance.currentSite(point),
          instance.kinds.map((kind) => [kind, instance.demand(point, kind)]),
        ],
        sites.map((site) => instance.distance(point, site)),
      ]),
    };
  };
  const { files, choices } = storedFiles(data);
  const form = new FormData();
  for (const [part, file] of files) form.set(part, file);
  const body = new Response(form);
  const query = Object.fromEntries(Object.entries(choices).filter(([, value]) => value !== undefined));
  const contentType = body.headers.get("content-type");
  const upload = await readUpload(Buffer.from(await body.arrayBuffer()), { contentType, query }, DEFAULT_LIMITS);
  expect(meaning(JSON.parse(Buffer.from(upload.data.json).toString()))).toEqual(meaning(data));
});
