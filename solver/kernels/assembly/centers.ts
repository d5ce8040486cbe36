/**
 * The costs of many points at a few sites, for the heuristics. Two points share a record: X, Y, Z and WEIGHT as in
 * places.ts. A site is three coordinates.
 */
import { sum64 } from "./lanes";
import { lengthsOf, reach, setMetric } from "./metric";
import { WEIGHT, X, Y, Z } from "./places";

const MEMBERS: usize = 64;
const CENTER: usize = 24;

/** The costs of a record's two points at a site. */
function costsAt(own: usize, site: usize): v128 {
  const x = f64x2.sub(v128.load(own, X), v128.load64_splat(site));
  const y = f64x2.sub(v128.load(own, Y), v128.load64_splat(site, 8));
  const lengths = lengthsOf(x, y, f64x2.sub(v128.load(own, Z), v128.load64_splat(site, 16)));
  const isFar = f64x2.gt(lengths, f64x2.splat(reach));
  return v128.bitselect(f64x2.splat(Infinity), f64x2.mul(v128.load(own, WEIGHT), lengths), isFar);
}

/** A chunk is a site. Returns the cost of all the points there. */
export function sumCosts(
  chunk: i32,
  _thread: i32,
  kind: i32,
  dimensions: i32,
  earthRadius: f64,
  longest: f64,
  recordCount: i32,
  records: usize,
  sites: usize,
): f64 {
  setMetric(kind, dimensions, earthRadius, longest);
  const site = sites + CENTER * <usize>chunk;
  let total = f64x2.splat(0);
  for (let own = records, end = records + MEMBERS * <usize>recordCount; own < end; own += MEMBERS)
    total = f64x2.add(total, costsAt(own, site));
  return sum64(total);
}
