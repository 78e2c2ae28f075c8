import type { ApplicationResponse } from "../application/exchange.ts";
import { CopalError, describeError } from "../problem.ts";
import { ChangedFileError } from "../volume/volume.ts";

const SUMMARIES = { 500: "Internal Server Error", 503: "Service Unavailable" };

/** The answer to a job that could not be done. The visitor sees an id for the log, and the detail only under `--dev`. */
export function failureResponse(status: 500 | 503, detail: string, dev: boolean): ApplicationResponse {
  const id = crypto.getRandomValues(new Uint8Array(6)).toHex();
  const headers: [string, string][] = [
    ["content-type", "text/plain; charset=utf-8"],
    ["x-content-type-options", "nosniff"],
    ["cache-control", "no-store"],
  ];
  if (status === 503) headers.push(["retry-after", "1"]);
  const body = `${status} ${SUMMARIES[status]}\nError id: ${id}\n${dev ? `\n${detail}\n` : ""}`;
  return { status, headers, body, failure: { id, detail } };
}

/** An archive that was replaced is a matter of moments, until the front has loaded the new one. */
export function responseToError(error: unknown, dev: boolean): ApplicationResponse {
  const isBug = error instanceof Error && !(error instanceof CopalError);
  const detail = (isBug && error.stack) || describeError(error);
  return failureResponse(error instanceof ChangedFileError ? 503 : 500, detail, dev);
}
