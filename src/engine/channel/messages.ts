import type { ApplicationRequest, ApplicationResponse } from "../../application/exchange.ts";
import type { LogLevel } from "../../log.ts";
import type { Job } from "../job.ts";
import type { AccountSettings } from "../settings.ts";

/** The heads of frames are tuples, because JSON spends most of its time on the names in objects. */
export type ToEngine = readonly [kind: "start", settings: AccountSettings, frontPid: number] | JobMessage;

export type JobMessage = readonly [
  kind: Job["kind"],
  number: number,
  queuedAt: number,
  spec: SpecOrNumber,
  request: PackedRequest,
];

export type FromEngine =
  | readonly [kind: "log", level: LogLevel, message: string]
  | readonly [
      kind: "answer",
      number: number,
      status: number,
      headers: ApplicationResponse["headers"],
      failure: ApplicationResponse["failure"] | null,
    ];

/** A spec crosses once for each revision. After that its number stands for it. */
type SpecOrNumber = number | readonly [number: number, spec: Job["spec"]];

type PackedRequest = readonly [
  method: string,
  origin: string,
  mountPath: string,
  pathInfo: string,
  query: string,
  headers: ApplicationRequest["headers"],
  clientAddress: string,
  user: ApplicationRequest["user"] | null,
];

export function packRequest(request: ApplicationRequest): PackedRequest {
  const { method, origin, mountPath, pathInfo, query, headers, clientAddress, user } = request;
  return [method, origin, mountPath, pathInfo, query, headers, clientAddress, user ?? null];
}

export function unpackRequest(packed: PackedRequest, bytes: Uint8Array): ApplicationRequest {
  const [method, origin, mountPath, pathInfo, query, headers, clientAddress, user] = packed;
  const body = bytes.length > 0 ? bytes : undefined;
  return { method, origin, mountPath, pathInfo, query, headers, body, clientAddress, user: user ?? undefined };
}
