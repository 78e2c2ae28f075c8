import type { SearchPath } from "../../assembly/search-path.ts";
import type { Location } from "../../problem.ts";
import type { ApplicationSpec } from "../exchange.ts";
import { Session } from "../model/session.ts";
import type { Program } from "../program.ts";
import { readForm } from "../request/form.ts";
import { Visit } from "../request/visit.ts";

/** An application, with the files that it runs on. */
export interface Subject {
  readonly spec: ApplicationSpec;
  readonly searchPath: SearchPath;
}

/** Where an application is taken to be served when no server runs it. */
export interface Stage {
  readonly origin: string;
  readonly mountPath: string;
}

/** As much of an application's code as one request would run. */
export interface Step {
  readonly name: string;
  readonly at: Location;
}

/** Runs a step, and tells whoever can end one that does not return. */
export type Watch = <Result>(step: Step, run: () => Result) => Result;

export const UNWATCHED: Watch = (_, run) => run();

export const NO_ORIGIN = "http://localhost";

/** A GET request that no one made. */
export function stagedVisit(program: Program, { origin, mountPath }: Stage, pathInfo = "", query = ""): Visit {
  const request = {
    origin,
    mountPath,
    method: "GET",
    pathInfo,
    query,
    headers: {},
    body: undefined,
    clientAddress: "127.0.0.1",
    user: undefined,
  };
  return new Visit(program, request, readForm(request), undefined);
}

/** Its id is empty, so that what it renders is the same every time. */
export function stagedSession(visit: Visit): Session {
  return new Session(visit.program, "", visit);
}
