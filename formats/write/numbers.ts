/** The writers show numbers as a result's own sentence does. */
export * from "../../shared/words/numbers.js";
