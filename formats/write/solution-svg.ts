/** A picture of the clusters, as a file of its own. */
import { withinAskedGap } from "../../shared/words/proof.js";
import { leftOutCount } from "../../shared/words/terms.js";
import { drawMap, frameOf, type Scene, sceneOf } from "./map/index.js";
import { legendOf } from "./map/symbols.js";
import { counted, formatGap, formatShare } from "./numbers.js";
import { completePlan } from "./plan.js";
import { noPicture, type Solution } from "./solution.js";
import { HEADER_HEIGHT, svgPage, text } from "./svg.js";
import { objectiveInTerms, objectiveName } from "./wording.js";

const WIDTH = 1000;

export function solutionSvg(solution: Solution): string {
  const { result, data, instance } = solution;
  const scene = sceneOf(completePlan({ result, data, model: instance.model }));
  if (!scene) throw noPicture();
  const frame = frameOf(scene.layout, WIDTH, 0.9);
  const [title, subtitle] = headings(solution, scene);
  return svgPage({ width: WIDTH, height: frame.height + HEADER_HEIGHT, title, subtitle }, [
    ...legend(scene),
    `<svg y="${HEADER_HEIGHT}" width="${WIDTH}" height="${frame.height}">`,
    ...drawMap(scene, frame),
    "</svg>",
  ]);
}

function headings({ result, instance, assignment, centers }: Solution, { plan, layout }: Scene): [string, string] {
  const outliers = leftOutCount(result) ?? 0;
  const { goal } = instance.model;
  const facts = [
    `${objectiveName(goal)} ${objectiveInTerms(result.objective, goal, plan.terms)}`,
    withinAskedGap(result) ?? result.outcome,
    result.gap !== null && `proven gap ${formatGap(result.gap)}`,
    outliers > 0 && plan.summary?.totalWeight && `${formatShare(plan.summary.servedShare)} served`,
    layout.caption,
  ];
  return [
    `${counted(assignment.length, "point")}, ${counted(centers.length, "center")}, ${counted(outliers, "outlier")}`,
    facts.filter(Boolean).join(" · "),
  ];
}

/** It is laid out from the right edge, for letters about 6.5 pixels wide. */
function legend({ plan }: Scene): string[] {
  let x = WIDTH;
  return legendOf([plan])
    .reverse()
    .map(({ name, symbol }) => {
      x -= 32 + 6.5 * name.length;
      return `<g transform="translate(${x} 24)">${symbol}${text(12, 4, name)}</g>`;
    });
}
