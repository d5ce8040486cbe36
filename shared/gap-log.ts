/** The lines of a job's log that record its gap: written by the solver, and read by `siteq study` and the dashboard. */

export interface GapSample {
  seconds: number;
  gap: number;
}

interface GapLine extends GapSample {
  objective: number;
  bound: number;
}

const GAP_LINE = /^ *([\d.]+)s {2}Gap ([\d.]+)%: objective (\S+), bound (\S+)/gm;

export function gapLine(objective: number, bound: number): string {
  const percent = objective > 0 ? (100 * (objective - bound)) / objective : 0;
  const [best, least] = [objective, bound].map((value) => Number(value.toPrecision(9)));
  return `Gap ${percent.toFixed(4)}%: objective ${best}, bound ${least}`;
}

/** The samples of the last attempt, each of which starts its own clock. */
export function readGaps(log: string): GapLine[] {
  const samples = [...log.matchAll(GAP_LINE)].map(([, at, percent, objective, bound]) => ({
    seconds: Number(at),
    gap: Number(percent) / 100,
    objective: Number(objective),
    bound: Number(bound),
  }));
  const restart = samples.findLastIndex((sample, index) => sample.seconds < samples[index - 1]?.seconds);
  return samples.slice(Math.max(0, restart));
}
