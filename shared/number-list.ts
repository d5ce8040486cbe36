/** Tells a list of values to sweep from one number with thousands commas. */

export interface ThousandsDoubt {
  /** True if the text cannot be a list, as `30,000` cannot. */
  isCertain: boolean;
  advice: string;
}

/** The second value of a list is rarely more than this many times the first. */
const WIDEST_STEP = 5;

/** `1,500` may be either. `50,100` and `100,200,400` are lists, as their values rise by modest steps. */
export function thousandsDoubt(text: string): ThousandsDoubt | undefined {
  const parts = text.trim().split(",");
  const isGrouped = /^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/.test(text.trim());
  const asNumber = `Write ${parts.join("")} for one number`;
  if (/\d,0\d/.test(text)) {
    return {
      isCertain: true,
      advice: isGrouped ? `${asNumber}.` : "Put commas only between values, not inside a number.",
    };
  }
  const [first, second] = parts.map(Number);
  if (!isGrouped || (second <= WIDEST_STEP * first && (second > first || parts.length > 2))) return undefined;
  return {
    isCertain: false,
    advice: `${asNumber}, or "${parts.join(", ")}" with a space after each comma for a list.`,
  };
}
