/** A picture of the clusters. Marks of one colour share a path and a pixel is drawn once, so the file stays small. */
import { InputError } from "../../shared/errors.js";
import { gridLines } from "./grid-lines.js";
import { fitView, type Layout, layOut, type Position, type View } from "./layout.js";
import { counted, formatGap, formatNumber } from "./numbers.js";
import { centerName, type Solution } from "./solution.js";
import { centerRadius, colourCenters, dotRadius, INK, MOST_SPOKES, PALETTE, placeLabels } from "./style.js";
import { escapeXml, HEADER_HEIGHT, MUTED, svgPage, tenths, text } from "./svg.js";

const WIDTH = 1000;
const MARGIN = 44;

export function noPicture(): InputError {
  return new InputError("A picture needs coordinates, and this data has only costs. Use csv or json.");
}

export function solutionSvg(solution: Solution): string {
  const layout = layOut(solution.instance);
  if (!layout) throw noPicture();
  const { left, right, bottom, top } = layout.bounds;
  const height = Math.round(WIDTH * Math.max(0.35, Math.min(0.9, (top - bottom) / (right - left) || 0)));
  const view = fitView(layout, WIDTH, height, MARGIN);
  const [title, subtitle] = headings(solution, layout);
  return svgPage({ width: WIDTH, height: height + HEADER_HEIGHT, title, subtitle }, [
    `<g transform="translate(${WIDTH - 220} 24)">`,
    `<circle r="3.5" fill="${PALETTE[0]}"/>${text(10, 4, "point")}`,
    `<path d="${diamond([68, 0], 7)}" fill="${PALETTE[0]}" stroke="${INK}" stroke-width="1.5"/>${text(81, 4, "center")}`,
    `<path d="${cross([146, 0], 4)}" stroke="${INK}" stroke-width="1.5"/>${text(157, 4, "outlier")}`,
    `</g><g transform="translate(0 ${HEADER_HEIGHT})">`,
    `<rect width="${WIDTH}" height="${height}" fill="#f8fafc"/>`,
    ...grid(layout, view, height),
    ...marks(solution, layout, view),
    "</g>",
  ]);
}

function headings({ result, assignment, centers }: Solution, layout: Layout): [string, string] {
  const outliers = result.outliers?.length ?? 0;
  const facts = [
    `Cost ${formatNumber(result.objective ?? 0)}`,
    result.outcome,
    result.gap !== null && `proven gap ${formatGap(result.gap)}`,
    layout.caption,
  ];
  return [
    `${counted(assignment.length, "point")}, ${counted(centers.length, "center")}, ${counted(outliers, "outlier")}`,
    facts.filter(Boolean).join(" · "),
  ];
}

function grid(layout: Layout, view: View, height: number): string[] {
  const { vertical, horizontal } = gridLines(layout, view, WIDTH, height);
  const lines = [
    ...vertical.map(({ at }) => `M${tenths(at)} 0v${height}`),
    ...horizontal.map(({ at }) => `M0 ${tenths(at)}h${WIDTH}`),
  ];
  return [
    `<path d="${lines.join("")}" stroke="#e2e7ee"/>`,
    `<g font-size="10" fill="${MUTED}">`,
    ...vertical.filter(({ at }) => at < WIDTH - 40).map(({ at, label }) => text(at + 3, height - 5, label)),
    ...horizontal.filter(({ at }) => at > 14 && at < height - 14).map(({ at, label }) => text(4, at - 3, label)),
    "</g>",
  ];
}

function marks({ assignment, centers }: Solution, { points, sites }: Layout, view: View): string[] {
  const crowded = assignment.length > MOST_SPOKES;
  const snap = crowded ? Math.round : tenths;
  const place = (flat: Float64Array, index: number): Position => [
    snap(view.x + view.scale * flat[2 * index]),
    snap(view.y - view.scale * flat[2 * index + 1]),
  ];
  const colours = colourCenters(centers, sites);
  const radius = dotRadius(assignment.length);
  const dots = PALETTE.map(() => new Set<string>());
  const spokes = PALETTE.map(() => new Set<string>());
  const outliers = new Set<string>();
  assignment.forEach((site, point) => {
    const at = place(points, point);
    const colour = site === null ? undefined : colours.get(site);
    if (site === null || colour === undefined) outliers.add(cross(at, radius + 1));
    else {
      dots[colour].add(`M${at}h0`);
      if (sites && !crowded) spokes[colour].add(`M${at}L${place(sites, site)}`);
    }
  });
  const stroke = (kind: string, pieces: Set<string>, colour: string, style: string): string[] =>
    pieces.size > 0 ? [`<path class="${kind}" d="${[...pieces].join("")}" stroke="${colour}" ${style}/>`] : [];
  const drawn = [
    ...PALETTE.flatMap((colour, at) => stroke("spokes", spokes[at], colour, 'stroke-width="0.7" opacity="0.3"')),
    ...PALETTE.flatMap((colour, at) =>
      stroke("points", dots[at], colour, `stroke-width="${tenths(2 * radius)}" stroke-linecap="round"`),
    ),
    ...stroke("outliers", outliers, INK, `stroke-width="${crowded ? 0.8 : 1.5}"`),
  ];
  if (!sites) return drawn;

  const size = centerRadius(centers.length);
  const markers = centers.map((center) => {
    const title = `<title>${escapeXml(centerName(center))}: ${center.size} served</title>`;
    return `<path class="center" d="${diamond(place(sites, center.site), size)}" fill="${crowded ? "#fff" : PALETTE[colours.get(center.site) ?? 0]}">${title}</path>`;
  });
  const named = centers.filter(({ id }) => id !== null).sort((a, b) => b.size - a.size);
  const labels = placeLabels(
    named.map((center) => ({
      text: centerName(center),
      x: place(sites, center.site)[0],
      y: place(sites, center.site)[1],
    })),
    size,
    WIDTH,
  ).map((label) => text(label.x, label.y, label.text));
  return [
    ...drawn,
    `<g stroke="${INK}" stroke-width="${tenths(size / 5)}">\n${markers.join("\n")}\n</g>`,
    `<g font-weight="600" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">${labels.join("")}</g>`,
  ];
}

function diamond([x, y]: Position, size: number): string {
  const side = tenths(size);
  return `M${x},${tenths(y - side)}l${side},${side} -${side},${side} -${side},-${side}z`;
}

function cross([x, y]: Position, size: number): string {
  const side = tenths(2 * size);
  return `M${tenths(x - size)},${tenths(y - size)}l${side},${side}m0,-${side}l-${side},${side}`;
}
