/** Seeded instances: Gaussian blobs with uniform noise. */
import type { Data } from "../shared/schema/data.js";
import type { Model } from "../shared/schema/model.js";
import type { Solver } from "../shared/schema/solver.js";

export interface BenchRequest {
  data: Data;
  model: Model;
}

export interface BlobOptions {
  points: number;
  blobs: number;
  seed: number;
  /** Of the square that holds the blobs' centers and the noise. Default 100. */
  side?: number;
  /** Default 9. */
  sigma?: number;
  /** The share of points that are uniform noise. Default 0.1. */
  noise?: number;
  /** Default 2. */
  dimensions?: number;
}

/** Uniform numbers in [0, 1): a Weyl sequence through MurmurHash3's finaliser. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x2545f491);
  return (): number => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Each point picks its blob at random, so an index says nothing about a place. */
export function blobPoints(options: BlobOptions): number[][] {
  const { points, blobs, seed, side = 100, sigma = 9, noise = 0.1, dimensions = 2 } = options;
  const random = seededRandom(seed);
  const anywhere = (): number[] => Array.from({ length: dimensions }, () => random() * side);
  const normal = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const centers = Array.from({ length: blobs }, anywhere);
  let noiseLeft = Math.round(points * noise);
  return Array.from({ length: points }, (_, index) => {
    const isNoise = random() * (points - index) < noiseLeft;
    if (isNoise) noiseLeft--;
    const place = isNoise ? anywhere() : centers[Math.floor(random() * blobs)].map((at) => at + sigma * normal());
    return place.map((value) => Math.round(value * 1000) / 1000);
  });
}

/** k = 4, λ = 100, ρ = 20 and C = 60 on 300 points in four blobs. At other sizes C and λ keep their share. */
export function referenceInstance(seed: number, points: number = 300): BenchRequest {
  return {
    data: { points: blobPoints({ points, blobs: 4, seed }) },
    model: { maxCenters: 4, openingCost: Math.round(points / 3), outlierPenalty: 20, capacity: points / 5 },
  };
}

/** It is proven within seconds, and has enough work for the solver to start its helper threads. */
export function sharedWorkRequest(): BenchRequest & { solver: Solver } {
  return { ...referenceInstance(1, 20_000), solver: { gap: 5e-4, timeLimit: 600 } };
}
