import type { ApplicationRequest, ApplicationSpec } from "../application/exchange.ts";
import type { AssemblyIdentity } from "../assembly/identity.ts";
import type { DatabaseGrant } from "../config/types.ts";
import type { VolumeLocator } from "../volume/volume.ts";

/** A script servlet of a web-app, as plain data that can cross to an engine process. */
export interface ServletSpec {
  /** Names the servlet within its host and web-app, the same across deploys. */
  readonly id: string;
  /** Differs whenever anything below does, or any script of the web-app. */
  readonly revision: string;
  readonly account: string;
  /** The web-app's documents. */
  readonly volume: VolumeLocator;
  /** The script's name in the volume, such as `WEB-INF/classes/test/Hello.ts`. */
  readonly script: string;
  readonly initParams: Readonly<Record<string, string>>;
  /** Those declared in the web-app itself. */
  readonly databases: readonly DatabaseGrant[];
}

/** What a script monitor is asked: may this account's assembly import that one? */
export interface MonitorQuestion {
  readonly account: string;
  readonly assembly: AssemblyIdentity;
  readonly imported: AssemblyIdentity;
}

export interface MonitorSpec {
  readonly id: string;
  readonly revision: string;
  readonly volume: VolumeLocator;
  readonly script: string;
}

/** A piece of work for an engine. A monitor's request has the question as its body, in JSON. */
export type Job = { readonly request: ApplicationRequest } & (
  | { readonly kind: "application"; readonly spec: ApplicationSpec }
  | { readonly kind: "servlet"; readonly spec: ServletSpec }
  | { readonly kind: "monitor"; readonly spec: MonitorSpec }
);

/** The status with which a monitor allows the import. Any other denies it. */
export const MONITOR_ALLOWS = 204;

export function monitorJob(volume: VolumeLocator, script: string, question: MonitorQuestion): Job {
  // Each question gets a new revision, and so a new sandbox: no account's question can sway the answer to another's.
  const spec = { id: "", revision: crypto.randomUUID(), volume, script };
  const request = {
    method: "POST",
    origin: "",
    mountPath: "",
    pathInfo: "",
    query: "",
    headers: {},
    body: Buffer.from(JSON.stringify(question)),
    clientAddress: "",
    user: undefined,
  };
  return { kind: "monitor", spec, request };
}
