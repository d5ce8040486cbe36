import { expect, test } from "vitest";
import { isBarrier, roadRules } from "../../../../formats/read/roads/osm/profiles.js";
import { durationMinutes, speedLimit } from "../../../../formats/read/roads/osm/speeds.js";
import { tagsOf } from "./support.js";

const TRAVELS = ["car", "bike", "foot"] as const;
const mapOf = (text: string) => new Map(Object.entries(tagsOf(text)));

// The km/h by car, by bike and on foot. Two numbers are along the way and against it.
test.each([
  ["highway=residential", "30 15 5"],
  ["highway=motorway", "100/0 0 0"],
  ["highway=motorway oneway=no", "100 0 0"],
  ["highway=motorway access=yes", "100/0 0 0"],
  ["highway=motorway bicycle=yes", "100/0 10/0 0"],
  ["highway=trunk motorroad=yes", "80 0 0"],
  ["highway=footway", "0 5 5"],
  ["highway=footway bicycle=yes", "0 10 5"],
  ["highway=footway bicycle=no", "0 0 5"],
  ["highway=path bicycle=designated", "0 15 5"],
  ["highway=cycleway bicycle=dismount", "0 5 5"],
  ["highway=steps", "0 0 2.5"],
  ["highway=pedestrian motor_vehicle=destination", "15 5 5"],
  ["highway=construction access=yes", "0 0 0"],
  ["highway=constructor", "0 0 0"],
  ["building=yes", "0 0 0"],
  ["highway=track smoothness=impassable", "0 0 0"],
  ["highway=residential oneway=yes", "30/0 15/0 5"],
  ["highway=residential oneway=1", "30/0 15/0 5"],
  ["highway=residential oneway=-1", "0/30 0/15 5"],
  ["highway=residential oneway=reversible", "0 0 5"],
  ["highway=residential oneway=alternating", "30 15 5"],
  ["highway=residential oneway=yes oneway:bicycle=no", "30/0 15 5"],
  ["highway=residential oneway:bicycle=yes", "30 15/0 5"],
  ["highway=residential oneway=yes cycleway=opposite_lane", "30/0 15 5"],
  ["highway=residential oneway=yes cycleway:left:oneway=-1", "30/0 15 5"],
  ["highway=residential oneway=yes cycleway=lane", "30/0 15/0 5"],
  ["highway=footway oneway:foot=yes", "0 5 5/0"],
  ["highway=residential junction=roundabout", "30/0 15/0 5"],
  ["highway=residential junction=circular oneway=no", "30 15 5"],
  ["highway=residential access=private", "0 0 0"],
  ["highway=residential access=destination", "30 15 5"],
  ["highway=residential access=no foot=yes", "0 0 5"],
  ["highway=residential vehicle=no", "0 0 5"],
  ["highway=residential vehicle=no bicycle=yes", "0 15 5"],
  ["highway=residential motor_vehicle=no motorcar=yes", "30 15 5"],
  ["highway=residential access=yes motor_vehicle=agricultural;forestry", "0 15 5"],
  ["highway=residential motor_vehicle=delivery;destination", "30 15 5"],
  ["highway=residential access=no motorcar=unknown", "0 0 0"],
  ["highway=residential motor_vehicle:backward=no", "30/0 15 5"],
  ["highway=primary bicycle=use_sidepath foot=no", "60 0 0"],
  ["highway=primary maxspeed=40", "40 15 5"],
  ["highway=primary maxspeed=80 maxspeed:backward=10", "80/10 15/10 5"],
  ["highway=primary maxspeed=signals", "60 15 5"],
  ["highway=primary maxspeed:type=DE:urban", "50 15 5"],
  ["highway=track maxspeed=100", "30 10 5"],
  ["highway=primary surface=gravel", "30 10 5"],
  ["route=ferry", "0 15 15"],
  ["route=ferry motor_vehicle=yes bicycle=no", "15 0 15"],
])("a way with %s has the speeds %s", (tags, expected) => {
  const speeds = TRAVELS.map((travel) => [...new Set(roadRules(travel)(mapOf(tags))?.speeds ?? [0])].join("/"));
  expect(speeds.join(" ")).toBe(expected);
});

test.each([
  ["barrier=gate", ""],
  ["barrier=toll_booth", ""],
  ["barrier=gate access=private", "car bike foot"],
  ["barrier=gate access=private foot=yes", "car bike"],
  ["barrier=gate locked=yes", "car bike foot"],
  ["barrier=lift_gate motor_vehicle=private", "car"],
  ["barrier=bollard", "car"],
  ["barrier=bollard access=yes", "car"],
  ["barrier=bollard motorcar=yes", ""],
  ["barrier=stile", "car bike"],
  ["highway=crossing bicycle=no", ""],
])("a node with %s stops: %s", (tags, expected) => {
  expect(TRAVELS.filter((travel) => isBarrier(mapOf(tags), travel)).join(" ")).toBe(expected);
});

test.each([
  ["50", 50],
  ["50 km/h", 50],
  ["25 mph", 40.2336],
  ["10 knots", 18.52],
  ["60;40", 40],
  ["RU:urban", 60],
  ["BR:urban", 50],
  ["DE:zone30", 30],
  ["DE:zone:20", 20],
  ["GB:zone20", 32.18688],
  ["GB:nsl_single", 96.56064],
  ["none", 130],
  ["walk", 7],
  ["0", undefined],
  ["variable", undefined],
])("maxspeed=%s is %s km/h", (value, expected) => {
  expect(speedLimit(value)).toEqual(expected && expect.closeTo(expected, 6));
});

test.each([
  ["20", 20],
  ["01:30", 90],
  ["0:10:30", 10.5],
  ["PT1H5M", 65],
  ["soon", undefined],
])("duration=%s is %s minutes", (value, expected) => {
  expect(durationMinutes(value)).toBe(expected);
});
