import { describe, expect, test } from "vitest";
import { readUpload } from "../../../api/body/upload.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { attach, read, workbook } from "./samples.js";

type Rows = (string | number | null)[][];

const CUSTOMERS: Rows = [
  ["name", "x", "y", "pallets", "Orders", "split", "current site", "fixed site"],
  ["Ash", 0, 0, 5, 50, "yes", "Reno S", null],
  ["Bay", 1, 0, 6, 60, null, "Boise, ID", "Boise, ID"],
  ["Cove", 2, 0, 7, 70, "no", null, null],
];
const SITES: Rows = [
  [
    "id",
    "x",
    "y",
    "warehouse",
    "region",
    "max pallets",
    "Order capacity",
    "min orders",
    "unit cost",
    "excluded",
    "closing cost",
  ],
  ["Reno S", 0, 1, "Reno", "West", 10, 100, null, 2, null, 9],
  ["Reno L", 0, 1, "Reno", "West", 20, null, 5, 1, null, 8],
  ["Boise, ID", 2, 1, "Boise", "North", 30, 300, null, null, "no", null],
  ["Elko", 3, 1, null, "West", 40, 400, null, 3, "yes", 7],
];
const GROUPS: Rows = [
  ["name", "column", "sites", "min", "max"],
  ["West", "region", null, 1, null],
  [null, "warehouse", null, null, 1],
  ["Pair", null, "Boise, ID, Elko", null, 1],
];
const SETTINGS: Rows = [
  ["Setting", "Value", "Remark"],
  ["demand", "pallets"],
  ["demands", "orders"],
  ["Rate ($ per km)", 0.5, "From the carrier"],
  ["Split demand", "no"],
  ["min-coverage", "90%"],
  ["orders capacity", 250],
  ["budget", null],
];
const csv = (rows: Rows) => rows.map((cells) => cells.map((cell) => `"${cell ?? ""}"`).join()).join("\n");
const company = (sheets = {}) =>
  workbook({ Customers: CUSTOMERS, Sites: SITES, Groups: GROUPS, Settings: SETTINGS, ...sheets });
const readCompany = async (sheets = {}, options = {}) => {
  const bytes = await company(sheets);
  return read(bytes, { sites: { bytes }, terms: "flags", ...options });
};
const readCsv = (options = {}, sites = {}, points = CUSTOMERS) =>
  read(csv(points), { demand: "pallets", terms: "flags", ...options, sites: { ...attach(csv(SITES)), ...sites } });

test("one workbook says all of a network, and an upload hands its rules to the client", async () => {
  const upload = await readUpload(await company(), { contentType: "", query: { strict: true } }, DEFAULT_LIMITS);
  const data = JSON.parse(Buffer.from(upload.data.json).toString());
  expect(data.points).toEqual([
    { id: "Ash", coords: [0, 0], demand: 5, demands: { Orders: 50 }, split: true, currentSite: 0 },
    { id: "Bay", coords: [1, 0], demand: 6, demands: { Orders: 60 }, currentSite: 2 },
    { id: "Cove", coords: [2, 0], demand: 7, demands: { Orders: 70 }, split: false },
  ]);
  expect(data.sites.slice(0, 3)).toEqual([
    { id: "Reno S", coords: [0, 1], capacity: 10, capacities: { Orders: 100 }, unitCost: 2, closingCost: 9 },
    { id: "Reno L", coords: [0, 1], capacity: 20, minLoads: { Orders: 5 }, unitCost: 1, closingCost: 8 },
    { id: "Boise, ID", coords: [2, 1], capacity: 30, capacities: { Orders: 300 } },
  ]);
  expect(upload.request.model).toEqual({
    rate: 0.5,
    splitDemand: false,
    minCoverage: 0.9,
    capacities: { Orders: 250 },
    fixedAssignments: [[1, 2]],
    excludedSites: [3],
    groups: [
      { name: "Reno", sites: [0, 1], max: 1 },
      { name: "West", sites: [0, 1, 3], min: 1 },
      { name: "Pair", sites: [2, 3], max: 1 },
    ],
  });
  expect(upload.file.notes.at(-1)).toContain("give request.model with each job");
  expect(upload.file.sites.used).toMatchObject({ capacities: { Orders: "Order capacity" }, excluded: "excluded" });
});

test("a choice overrides the workbook, and says so", async () => {
  const bytes = await company();
  const options = {
    demand: "orders",
    fixedSite: "none",
    sites: { bytes, groups: "warehouse:min=1:max=2", excluded: "none" },
  };
  const { data, request, file } = await readCompany({}, options);
  expect(data.points[0].demand).toBe(50);
  expect(request.model).not.toHaveProperty("fixedAssignments");
  expect(request.model).not.toHaveProperty("excludedSites");
  expect(request.model.groups[0]).toEqual({ name: "Reno", sites: [0, 1], min: 1, max: 2 });
  expect(file.notes.filter((note) => note.includes("overrides"))).toHaveLength(2);
});

test.each([
  [
    {
      Settings: [
        ["rate", 1],
        ["circuty", 1.2],
      ],
    },
    'row 2: there is no setting "circuty". Did you mean "circuity"?',
  ],
  [
    {
      Settings: [
        ["rate", 1],
        ["Rate", 2],
      ],
    },
    "row 1 sets rate too",
  ],
  [{ Settings: [["rate", "cheap"]] }, 'Row 1, column "B": "cheap" is not a number'],
  [{ Settings: [["circuity", 0]] }, /"Settings", row 1: .*circuity/],
  [{ Settings: [["demand", "palets"]] }, 'The setting "demand" names the column "palets"'],
  [{ Settings: [["excluded sites", "Elko"]] }, 'a column "excluded"'],
  [
    {
      Settings: [
        ["rate", 1],
        ["crates capacity", 2],
      ],
    },
    'no further demand "crate',
  ],
  [
    {
      Groups: [
        ["sites", "max"],
        ["Elko; Reno X", 1],
      ],
    },
    'row 2: no site has the id "Reno X". Did you mean "Reno S" or "Reno L"?',
  ],
  [
    {
      Groups: [
        ["name", "column", "max"],
        ["Wst", "region", 1],
      ],
    },
    'Did you mean "West"?',
  ],
  [
    {
      Groups: [
        ["column", "max"],
        ["zone", 1],
      ],
    },
    'row 2 names the column "zone"',
  ],
  [
    {
      Groups: [
        ["column", "max"],
        ["region", 1.5],
      ],
    },
    "max must be a whole number",
  ],
  [
    { Customers: [CUSTOMERS[0], ["Ash", 0, 0, 5, 50, "", "Elco"]] },
    'Row 2, column "current site": no site has the id "Elco". Did you mean "Elko"?',
  ],
  [{ Customers: [CUSTOMERS[0], ["Ash", 0, 0, 5, null]] }, 'column "Orders" has no value'],
  [{ Sites: [SITES[0], [...SITES[3].slice(0, 9), "existing"], SITES[1]] }, "must be yes or no"],
])("%j is refused", (sheets, message) => expect(readCompany(sheets)).rejects.toThrow(message));

test("sheets that hold something else are left, with a warning", async () => {
  const sheets = {
    Settings: [["Author", "Kim"]],
    Groups: [
      ["team", "size"],
      ["Red", 4],
    ],
  };
  const { file, request } = await readCompany(sheets);
  expect(file.warnings.filter((warning) => /sheet ".*" is not used/.test(warning))).toHaveLength(2);
  expect(Object.keys(request.model)).toEqual(["fixedAssignments", "excludedSites"]);
  await expect(readCompany(sheets, { settingsSheet: "Settings" })).rejects.toThrow("cannot be used");
});

describe("columns", () => {
  test("a limit on a column that is no demand draws a warning", async () => {
    const { file } = await readCsv();
    expect(file.warnings.join("\n")).toContain('"Order capacity" may limit the points\' "Orders"');
    expect(file.warnings.join("\n")).toContain('"max pallets" may be the capacity');
    expect((await readCsv({ demands: "orders" })).file.warnings).toEqual([]);
  });

  test("so does a limit that is named almost as its demand", async () => {
    const { file } = await read("x,y,orders per day\n1,2,3", { demands: "3", sites: attach("x,y,max orders\n1,2,9") });
    expect(file.warnings).toEqual([expect.stringContaining('"max orders" may limit the points\' "orders per day"')]);
  });

  test("limits and groups may be chosen", async () => {
    const sites = { capacities: "orders=closing cost", groups: "region:min=1:max=2" };
    const { data, request } = await readCsv({ demands: "orders" }, sites);
    expect(data.sites[0].capacities).toEqual({ Orders: 9 });
    expect(request.model.groups[1]).toEqual({ name: "North", sites: [2], min: 1, max: 2 });
    const idle = await readCsv({}, { groups: "id:max=1" });
    expect([idle.request.model.groups, idle.spareGroups.length]).toEqual([undefined, 4]);
    expect(idle.file.warnings.at(-1)).toContain("--site-groups has no effect");
    await expect(readCsv({}, { groups: "region" })).rejects.toThrow("warehouse:max=1");
  });

  test("a skipped row does not shift a rule", async () => {
    const points = [CUSTOMERS[0], ["Gap", null, null, 1, 1, null, null, "Elko"], ...CUSTOMERS.slice(1)];
    expect((await readCsv({ skipIncomplete: true }, {}, points)).request.model.fixedAssignments).toEqual([[1, 2]]);
  });

  test("sites may be the labels of a matrix, and numbers may have pandas's .0", async () => {
    const costs = attach("id,8,7\na,1,2\nb,3,4");
    expect((await read("id,fixed site\na,\nb,7.0", { costs })).request.model.fixedAssignments).toEqual([[1, 1]]);
  });

  test("a column that only shares a name is read as before", async () => {
    const { data, file } = await read("id,x,y,split,current site\na,1,2,train,Reno\nb,3,4,test,Elko");
    expect(data.points[0]).toEqual({ id: "a", coords: [1, 2] });
    expect(file.warnings).toEqual([expect.stringContaining('"current site" is not used')]);
  });
});

describe("JSON", () => {
  const sites = [1, 0].map((id) => ({ id, x: id, y: 0, capacities: { orders: 9 }, excluded: id === 0 }));
  const point = { name: "a", x: 0, y: 0, demands: { orders: 3 }, split: true };

  test("a number in a request's data is an index, and one in records is an id", async () => {
    const points = [
      { ...point, currentSite: 0 },
      { name: "b", x: 1, y: 1 },
    ];
    const whole = await read(JSON.stringify({ data: { points, sites }, model: { excludedSites: [0] } }));
    expect(whole.data.points).toEqual([
      { id: "a", coords: [0, 0], demands: { orders: 3 }, split: true, currentSite: 0 },
      { id: "b", coords: [1, 1] },
    ]);
    expect(whole.data.sites[0].capacities).toEqual({ orders: 9 });
    expect(whole.request.model).toEqual({ excludedSites: [0, 1] });
    const records = await read(JSON.stringify(points), { sites: attach(JSON.stringify(sites)) });
    expect(records.data.points[0].currentSite).toBe(1);
  });

  test("GeoJSON has them as properties", async () => {
    const properties = { id: "a", demands: { orders: 3 }, split: false, currentSite: "a" };
    const { data } = await read(
      JSON.stringify({ type: "Feature", geometry: { type: "Point", coordinates: [10, 60] }, properties }),
    );
    expect(data.points).toEqual([{ ...properties, lat: 60, lon: 10, currentSite: 0 }]);
  });
});

describe("a sheet with only a header", () => {
  const [header, ...rows]: Rows = [
    ["id", "x", "y"],
    ["a", 1, 2],
    ["b", 3, 4],
  ];

  test.each(["Points", "Sites"])("%s is refused, and no other sheet is read in its place", async (name) => {
    const bytes = await workbook({ Points: [header, ...rows], Sites: [header, ...rows], [name]: [header] });
    await expect(read(bytes, { sites: { bytes } })).rejects.toThrow(`no rows of data. The sheet "${name}" was read`);
  });

  test("Costs is refused too", async () => {
    const bytes = await workbook({ Points: [header, ...rows], Costs: [["id", "a", "b"]] });
    await expect(read(bytes, { costs: { bytes } })).rejects.toThrow("The costs file");
  });
});
