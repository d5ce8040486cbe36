/**
 * The solver's kernels, in AssemblyScript. `npm run build` compiles them to kernels.wasm. Each takes the index of its
 * chunk and of its thread first.
 */
export { packLists } from "./blocks";
export { sumCosts } from "./centers";
export { chargeFurther, fillWithFurther } from "./further";
export { listBoxes } from "./listing";
export { listCheapest } from "./nearest";
export { openSites } from "./opening";
export { loadPoints } from "./places";
export { priceBoxes } from "./pricing";
export { pullCenters } from "./pull";
export { fillKnapsacks, subtractService, sumShifts } from "./smoothed";
export { advanceVector, combineVectors, multiplyVectors } from "./vectors";
