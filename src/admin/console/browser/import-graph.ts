import type { InstalledBuild } from "../../../release/releases.ts";
import { type Child, h, svg } from "./dom.ts";
import { identityOf } from "./parts.ts";

const BOX = { width: 236, height: 52 };
const GAP = { x: 120, y: 14 };
const LONGEST_LABEL = 28;
const MOST_ROOTS = 200;

interface Box {
  readonly name: string;
  readonly note: string;
  readonly kind: "own" | "shared" | "other";
  readonly imports: Box[];
  column: number;
  y: number;
}

/** The live builds among `shown`, with an arrow to each build that they import. Libraries stand to the right. */
export function importGraph(shown: readonly InstalledBuild[], all: readonly InstalledBuild[]): Child {
  const live = shown.filter(({ status }) => status === "live");
  if (live.length === 0) return h("p", { class: "empty" }, "Nothing is in use yet.");
  const boxes = boxesOf(live.slice(0, MOST_ROOTS), all);
  arrange(boxes);
  const width = Math.max(...boxes.map(xOf)) + BOX.width + 2;
  const height = Math.max(...boxes.map(({ y }) => y)) + BOX.height + 2;
  const head = svg("path", { d: "M0 0L8 4L0 8z" });
  const marker = svg(
    "marker",
    { id: "arrow", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse", orient: "auto" },
    head,
  );
  const label = "The import graph. The table of builds gives the same as text";
  const picture = svg(
    "svg",
    { class: "graph", role: "img", "aria-label": label, width, height, viewBox: `-1 -1 ${width} ${height}` },
    marker,
    boxes.map(drawn),
  );
  const note = `Only ${MOST_ROOTS} of ${live.length} builds are drawn: choose an account.`;
  return [h("div", { class: "scrolls" }, picture), live.length > MOST_ROOTS && h("p", { class: "empty" }, note)];
}

function boxesOf(roots: readonly InstalledBuild[], all: readonly InstalledBuild[]): Box[] {
  const copies = Map.groupBy(all, identityOf);
  const boxes = new Map<InstalledBuild | string, Box>();
  const visit = (name: string, build: InstalledBuild | undefined): Box => {
    const known = boxes.get(build ?? name);
    if (known) return known;
    const kind = build ? (build.account === undefined ? "shared" : "own") : "other";
    const note = build
      ? [build.account ?? "shared", build.uris.join(", ") || `interface ${build.interface}`].join(" · ")
      : "built in, or carried inside";
    const box: Box = { name, note, kind, imports: [], column: 0, y: 0 };
    boxes.set(build ?? name, box);
    for (const imported of build?.imports ?? []) {
      const copyIn = (account?: string): InstalledBuild | undefined =>
        copies.get(imported)?.find((it) => it.account === account);
      box.imports.push(visit(imported, copyIn(build?.account) ?? copyIn(undefined)));
    }
    return box;
  };
  for (const build of roots) visit(identityOf(build), build);
  return [...boxes.values()];
}

/** Each box goes right of all that import it, and as near as there is room to their middle. */
function arrange(boxes: readonly Box[]): void {
  const importersOf = (box: Box): Box[] => boxes.filter(({ imports }) => imports.includes(box));
  const placed = new Set<Box>();
  const place = (box: Box): number => {
    // Imports may form a circle.
    if (placed.has(box)) return box.column;
    placed.add(box);
    box.column = Math.max(0, ...importersOf(box).map((importer) => place(importer) + 1));
    return box.column;
  };
  const columns = Map.groupBy(boxes, place);
  for (const [index, [, column]] of [...columns].sort(([left], [right]) => left - right).entries()) {
    for (const box of column) {
      const earlier = importersOf(box).filter((it) => it.column < box.column);
      box.y = earlier.reduce((sum, { y }) => sum + y / earlier.length, 0);
    }
    let free = 0;
    for (const box of column.sort((left, right) => left.y - right.y)) {
      Object.assign(box, { column: index, y: Math.max(box.y, free) });
      free = box.y + BOX.height + GAP.y;
    }
  }
}

function xOf({ column }: Box): number {
  return column * (BOX.width + GAP.x);
}

function drawn(box: Box): SVGElement {
  const [x, middle] = [xOf(box), BOX.height / 2];
  const arrows = box.imports.map((to) => {
    const [startX, startY, endX, endY] = [x + BOX.width, box.y + middle, xOf(to), to.y + middle];
    const bend = GAP.x / 2;
    const d = `M${startX} ${startY}C${startX + bend} ${startY} ${endX - bend} ${endY} ${endX} ${endY}`;
    return svg("path", { class: "arrow", d, "marker-end": "url(#arrow)" });
  });
  return svg(
    "g",
    { class: box.kind },
    svg("title", {}, `${box.name} (${box.note})`),
    arrows,
    svg("rect", { x, y: box.y, ...BOX, rx: 8 }),
    svg("text", { x: x + 14, y: box.y + 22, class: "name" }, shortened(box.name, LONGEST_LABEL)),
    svg("text", { x: x + 14, y: box.y + 40 }, shortened(box.note, LONGEST_LABEL + 6)),
  );
}

/** In the middle, since the end of a name is its build. */
function shortened(text: string, most: number): string {
  const letters = [...text];
  return letters.length <= most ? text : `${letters.slice(0, most - 9).join("")}…${letters.slice(-8).join("")}`;
}
