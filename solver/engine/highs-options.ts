import type { Highs, HighsModel } from "./highs.js";

type Callbacks = Parameters<HighsModel["run"]>[0];

/** The callback that passes on HiGHS's log, a line at a time. It needs `output_flag`. */
export function logTo(highs: Highs, onLine?: (line: string) => void): Callbacks {
  return {
    [highs.constants.callbackType.logging]: ({ message }): undefined => {
      for (const line of message.split("\n")) if (line.trim()) onLine?.(line.trimEnd());
    },
  };
}

/** HiGHS refuses a `time_limit` that is negative or infinite. */
export function timeLimitOf(seconds: number): number {
  return Math.min(Math.max(0, seconds), Number.MAX_VALUE);
}
