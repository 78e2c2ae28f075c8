import type { RouteRequest } from "./inquiry.ts";
import { type Route, route } from "./route.ts";
import type { Snapshot } from "./snapshot.ts";
import type { Step, Target } from "./target.ts";

export interface Explanation {
  readonly steps: readonly Step[];
  readonly result: {
    readonly kind: Target["kind"];
    /** Absent where an application or a backend decides it. */
    readonly status: number | undefined;
    /** The file that won. */
    readonly file: string | undefined;
    readonly text: string;
  };
}

/** Each step from a request to what answers it, taken by the very code that serves. */
export async function explain(snapshot: Snapshot, request: RouteRequest): Promise<Explanation> {
  const steps: Step[] = [];
  const found = await route(snapshot, request, ({ at, ...step }) =>
    steps.push({ ...step, at: at && { file: at.file, line: at.line } }),
  );
  const { target } = found;
  const status = target.kind === "file" ? 200 : "status" in target ? target.status : undefined;
  const file = target.kind === "file" ? target.file.label : undefined;
  return { steps, result: { kind: target.kind, status, file, text: describe(target) + describeGuard(found) } };
}

function describe(target: Target): string {
  switch (target.kind) {
    case "file":
      return `200, the file ${target.file.label} as ${target.contentType}`;
    case "application":
      return `The application ${target.application.name} answers, with the path info "${target.pathInfo}"`;
    case "servlet":
      return `The script ${target.webApp.scripts.get(target.servlet)?.name} answers`;
    case "proxy":
      return `${target.backends.join(" or ")} is asked for ${target.target}`;
    case "sign-in":
      return `The visitor is signed ${target.isOut ? "out" : "in"}`;
    case "redirect":
      return `${target.status}, to ${target.location}`;
    case "error":
      return `${target.status}: ${target.reason}`;
  }
}

function describeGuard({ guard, target }: Route): string {
  return guard && target.kind !== "sign-in"
    ? `, once the visitor has signed in as ${guard.map(({ roles }) => roles.join(" or ")).join(", and as ")}`
    : "";
}
