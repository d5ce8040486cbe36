/**
 * The smoothed knapsacks with further kinds of demand. Each further price is found by Newton's method, one kind after
 * another. At each trial the entries' profits are written less those prices, and the first kind's price is found again.
 */
import { intAt, realAt, setReal, startOf, sum32 } from "./lanes";
import { ENOUGH, fillKnapsack, PRICE, ROW, VALUE } from "./smoothed";

/** The doubles of a site for each further kind, as in relaxation/smoothed-knapsacks.ts. */
const LIMITS = 3;
const LEAST = 0;
const CAPACITY = 1;
const OWN_PRICE = 2;
/** With several further kinds, it goes through them this often at most. */
const SWEEPS = 4;

/** What `measure` found. Each thread has its own globals. */
let loadFound: f64 = 0;
let curvature: f64 = 0;
/** How far the first kind's price falls for each unit by which this one rises. */
let coupling: f64 = 0;

/** `sizes` has a run of `stride` bytes for each further kind. */
function writeProfits(
  from: i32,
  to: i32,
  blockOf: usize,
  gross: usize,
  profits: usize,
  sizes: usize,
  stride: usize,
  kinds: i32,
  limits: usize,
): void {
  for (let kind = 0; kind < kinds; kind++) {
    const prices = f32x4.splat(<f32>realAt(limits, LIMITS * kind + OWN_PRICE));
    const source = kind === 0 ? gross : profits;
    for (let entry = from; entry < to; entry++) {
      const size = v128.load(sizes + <usize>kind * stride + ((<usize>intAt(blockOf, entry)) << 4));
      const at = (<usize>entry) << 4;
      v128.store(profits + at, f32x4.sub(v128.load(source + at), f32x4.mul(prices, size)));
    }
  }
}

/** The load of one further kind, and how fast it falls with its price while the first kind keeps its own load. */
function measure(
  from: i32,
  to: i32,
  blockOf: usize,
  profits: usize,
  shift: usize,
  terms: usize,
  sizes: usize,
  price: f64,
): void {
  const prices = f32x4.splat(<f32>price);
  const one = f32x4.splat(1);
  const zero = f32x4.splat(0);
  let loads = zero;
  let first = zero;
  let mixed = zero;
  let own = zero;
  for (let entry = from; entry < to; entry++) {
    const offset = (<usize>intAt(blockOf, entry)) << 4;
    const slope = v128.load(terms + 3 * offset);
    const firstSize = v128.load(terms + 3 * offset, 16);
    const size = v128.load(sizes + offset);
    const gross = f32x4.add(v128.load(profits + ((<usize>entry) << 4)), v128.load(shift + offset));
    const ramp = f32x4.mul(f32x4.sub(gross, f32x4.mul(prices, firstSize)), slope);
    const fraction = f32x4.pmin(f32x4.pmax(f32x4.add(ramp, f32x4.splat(0.5)), zero), one);
    const rate = v128.and(slope, v128.and(f32x4.gt(fraction, zero), f32x4.lt(fraction, one)));
    loads = f32x4.add(loads, f32x4.mul(fraction, size));
    first = f32x4.add(first, f32x4.mul(rate, f32x4.mul(firstSize, firstSize)));
    mixed = f32x4.add(mixed, f32x4.mul(rate, f32x4.mul(firstSize, size)));
    own = f32x4.add(own, f32x4.mul(rate, f32x4.mul(size, size)));
  }
  loadFound = sum32(loads);
  coupling = price !== 0 && sum32(first) > 0 ? sum32(mixed) / sum32(first) : 0;
  curvature = max(0, sum32(own) - coupling * sum32(mixed));
}

/** As `fillKnapsacks`. It leaves in `profits` those of `gross` less the further prices, for `subtractService`. */
export function fillWithFurther(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  sites: i32,
  entryStart: usize,
  blockOf: usize,
  profits: usize,
  shift: usize,
  terms: usize,
  rows: usize,
  loadTolerance: f64,
  mostSteps: i32,
  gross: usize,
  blocks: i32,
  kinds: i32,
  sizes: usize,
  allLimits: usize,
): f64 {
  const stride = (<usize>blocks) << 4;
  let weighed: f64 = 0;
  for (let site = startOf(chunk, chunks, sites); site < startOf(chunk + 1, chunks, sites); site++) {
    const from = intAt(entryStart, site);
    const to = intAt(entryStart, site + 1);
    const row = rows + ((<usize>(ROW * site)) << 3);
    const limits = allLimits + ((<usize>(LIMITS * kinds * site)) << 3);
    const enough = realAt(row, ENOUGH);
    let isFilled = false;
    // It ends once every kind in turn has needed no move.
    for (let turn = 0, settled = 0; settled < kinds && turn < SWEEPS * kinds; turn++, settled++) {
      const own = limits + ((<usize>(LIMITS * (turn % kinds))) << 3);
      const least = realAt(own, LEAST);
      const capacity = realAt(own, CAPACITY);
      let low: f64 = -Infinity;
      let high: f64 = Infinity;
      let reach: f64 = 0;
      for (let step = 0; ; step++) {
        if (!isFilled) {
          let paid: f64 = 0;
          for (let at = 0; at < LIMITS * kinds; at += LIMITS) {
            const price = realAt(limits, at + OWN_PRICE);
            paid += price * realAt(limits, at + (price > 0 ? CAPACITY : LEAST));
          }
          setReal(row, ENOUGH, enough - paid);
          weighed += fillKnapsack(from, to, blockOf, profits, shift, terms, row, loadTolerance / 4, mostSteps);
          setReal(row, VALUE, realAt(row, VALUE) + paid);
          isFilled = true;
        }
        if (realAt(row, VALUE) < enough || from === to || step === mostSteps) break;
        const price = realAt(own, OWN_PRICE);
        measure(from, to, blockOf, profits, shift, terms, sizes + <usize>(turn % kinds) * stride, realAt(row, PRICE));
        weighed += to - from;
        const wanted = price > 0 ? capacity : price < 0 ? least : max(least, min(capacity, loadFound));
        const excess = loadFound - wanted;
        if (abs(excess) <= loadTolerance * wanted) break;
        if (excess > 0) low = price;
        else high = price;
        if (step === 0) {
          const first = terms + 48 * <usize>intAt(blockOf, from);
          reach = 1 / (<f64>load<f32>(first) * max(1, <f64>load<f32>(first + 16)));
        }
        let move = excess / curvature;
        if (!(abs(move) < reach)) {
          move = copysign(reach, excess);
          reach *= 2;
        }
        let next = price + move;
        if (!(next > low && next < high) && F64.isFinite(low + high)) next = (low + high) / 2;
        if (next * price < 0 || (next < 0 && least === 0) || (next > 0 && capacity === Infinity)) next = 0;
        setReal(own, OWN_PRICE, next);
        const firstPrice = realAt(row, PRICE) - coupling * (next - price);
        setReal(row, PRICE, firstPrice * realAt(row, PRICE) > 0 ? firstPrice : 0);
        writeProfits(from, to, blockOf, gross, profits, sizes, stride, kinds, limits);
        isFilled = false;
        settled = 0;
      }
    }
    setReal(row, ENOUGH, enough);
  }
  return weighed;
}

/** One chunk. It writes the profits at the prices that the search starts from. */
export function chargeFurther(
  _chunk: i32,
  _thread: i32,
  sites: i32,
  entryStart: usize,
  blockOf: usize,
  profits: usize,
  gross: usize,
  blocks: i32,
  kinds: i32,
  sizes: usize,
  allLimits: usize,
): void {
  for (let site = 0; site < sites; site++) {
    const limits = allLimits + ((<usize>(LIMITS * kinds * site)) << 3);
    writeProfits(
      intAt(entryStart, site),
      intAt(entryStart, site + 1),
      blockOf,
      gross,
      profits,
      sizes,
      (<usize>blocks) << 4,
      kinds,
      limits,
    );
  }
}
