/** The arguments of each kernel after its chunk and its thread. assembly/ says what they mean. */
type Doubles = Float64Array;
type Floats = Float32Array;
type Ints = Int32Array;

export type Entries = [entryStart: Ints, blockOf: Ints, profits: Floats];

export type KernelMetric = [kind: number, dimensions: number, earthRadius: number, reach: number];
export type BoxedPoints = [...KernelMetric, groups: number, records: Doubles, summaries: Doubles, room: Doubles];
type Boxes = [firstChunk: number, chunks: number, ...BoxedPoints, siteCount: number, sites: Doubles];

export interface Signatures {
  pullCenters: [
    metric: number,
    parts: number,
    blockCount: number,
    blocks: Floats,
    rows: number,
    counts: Ints,
    centers: Floats,
    relist: number,
    lists: Ints,
    owners: Ints,
    room: Floats,
    sums: Floats,
  ];
  sumCosts: [...KernelMetric, recordCount: number, records: Doubles, sites: Doubles];
  rankCenters: [
    chunks: number,
    ...KernelMetric,
    count: number,
    order: Ints,
    coordinates: Doubles,
    weights: Doubles,
    demands: Doubles,
    centerCount: number,
    centers: Doubles,
    room: Doubles,
    chosen: Ints,
    first: Doubles,
    second: Doubles,
  ];
  listCheapest: [
    chunks: number,
    ...KernelMetric,
    pointCount: number,
    coordinates: Doubles,
    weights: Doubles,
    demands: Doubles,
    leaves: number,
    nodes: Doubles,
    leafStarts: Ints,
    sites: Doubles,
    count: number,
    room: Doubles,
    lists: Ints,
  ];
  loadPoints: [
    chunks: number,
    count: number,
    order: Ints,
    dimensions: number,
    coordinates: Doubles,
    weights: Doubles,
    demands: Doubles,
    multipliers: Doubles,
    records: Doubles,
    summaries: Doubles,
  ];
  priceBoxes: [...Boxes, negligible: number, allowed: number, loweredTo: number, tolerance: number, lowest: Doubles];
  listBoxes: [...Boxes, widening: number, counter: Ints, pairRoom: number, points: Ints, costs: Doubles];
  combineVectors: [
    chunks: number,
    blocks: number,
    gradient: Floats,
    scales: Floats,
    history: Floats,
    count: number,
    factors: Doubles,
    direction: Floats,
  ];
  advanceVector: [chunks: number, blocks: number, start: Floats, length: number, direction: Floats, into: Floats];
  multiplyVectors: [
    chunks: number,
    blocks: number,
    pointBefore: Floats,
    point: Floats,
    gradientBefore: Floats,
    gradient: Floats,
    scales: Floats,
    history: Floats,
    count: number,
    newest: number,
    products: Doubles,
  ];
  packLists: [
    chunks: number,
    sites: number,
    pairStart: Ints,
    point: Ints,
    cost: Doubles,
    rank: Ints,
    base: Doubles,
    unit: number,
    blocks: number,
    marks: Ints,
    places: Ints,
    entryStart: Ints,
    blockOf: Ints | 0,
    profits: Floats | 0,
  ];
  fillKnapsacks: [
    chunks: number,
    sites: number,
    ...Entries,
    shift: Floats,
    terms: Floats,
    rows: Doubles,
    loadTolerance: number,
    mostSteps: number,
  ];
  subtractService: [
    chunks: number,
    blocks: number,
    sites: number,
    ...Entries,
    shift: Floats,
    terms: Floats,
    rows: Doubles,
    factor: number,
    into: Floats,
  ];
  openSites: [
    siteCount: number,
    positions: Ints,
    sites: Doubles,
    regionCount: number,
    regions: Doubles,
    rows: Doubles,
    centerDual: number,
    closedLogOdds: number,
    mostSteps: number,
    found: Doubles,
  ];
  sumShifts: [
    chunks: number,
    blocks: number,
    shift: Floats,
    floors: Floats,
    limits: Floats,
    terms: Floats,
    gradient: Floats,
  ];
}
