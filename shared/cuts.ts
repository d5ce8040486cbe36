/** The cuts of the methods `mip` and `branch`. They are apart from the schema so that a solver process need not load zod. */
export const CUTS = ["linking", "globalCapacity", "consistency", "symmetry", "indexOrder"] as const;
