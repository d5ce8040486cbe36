import * as z from "zod";
import { CUTS } from "../cuts.js";

export const methodSchema = z.enum(["auto", "mip", "branch"]);
export const cutSchema = z.enum(CUTS);
const variableClassSchema = z.enum(["x", "y", "z"]);

const branchPriority = z
  .array(variableClassSchema)
  .refine((order) => order.length === 3 && new Set(order).size === 3, 'must name each of "x", "y" and "z" once');
const warmStart = z.strictObject({ centers: z.array(z.int().min(0)) });

/** In a request, `null` means the same as leaving a field out. */
export const solverSchema = z
  .strictObject({
    method: methodSchema.nullish().describe("Default: branch if branchPriority is given, mip if cuts is, else auto"),
    cuts: z.array(cutSchema).max(20).nullish().describe('For mip and branch. Default ["linking"]'),
    branchPriority: branchPriority.nullish().describe('For branch; first is branched first. Default ["y", "z", "x"]'),
    timeLimit: z.number().positive().nullish().describe("Seconds of wall clock for the solve. Default 60"),
    gap: z.number().min(0).max(1).nullish().describe("Stop at this relative gap. Default 0.0001"),
    nodeLimit: z.int().min(0).nullish().describe("Stop after this many search nodes"),
    seed: z.int().min(0).max(2_147_483_647).nullish().describe("Default 0"),
    warmStart: warmStart.nullish().describe("Site indexes to start from; a hint"),
    certificate: z.boolean().nullish().describe("For auto: add multipliers from which anyone can recompute a bound"),
  })
  .meta({ id: "Solver" });

/** The settings in force. Those that the method does not use are `null`. */
export const solverSettingsSchema = z
  .object({
    method: methodSchema,
    cuts: z.array(cutSchema).nullable(),
    branchPriority: z.array(variableClassSchema).nullable(),
    timeLimit: z.number(),
    gap: z.number(),
    nodeLimit: z.int().nullable(),
    seed: z.int(),
    warmStart: warmStart.nullable(),
    certificate: z.literal(true).optional().describe("Present only when a certificate was asked for"),
  })
  .meta({ id: "SolverSettings" });

export type Method = z.infer<typeof methodSchema>;
export type Cut = z.infer<typeof cutSchema>;
export type VariableClass = z.infer<typeof variableClassSchema>;
export type Solver = z.infer<typeof solverSchema>;
export type SolverSettings = z.infer<typeof solverSettingsSchema>;

export function resolveSolver(solver: Solver = {}): SolverSettings {
  const method = solver.method ?? (solver.branchPriority ? "branch" : solver.cuts ? "mip" : "auto");
  return {
    method,
    cuts: method === "auto" ? null : [...new Set<Cut>(solver.cuts ?? ["linking"])],
    branchPriority: method === "branch" ? (solver.branchPriority ?? ["y", "z", "x"]) : null,
    timeLimit: solver.timeLimit ?? 60,
    gap: solver.gap ?? 0.0001,
    nodeLimit: solver.nodeLimit ?? null,
    seed: solver.seed ?? 0,
    warmStart: solver.warmStart ?? null,
    ...(solver.certificate && { certificate: true }),
  };
}
