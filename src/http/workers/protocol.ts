import type { ApplicationRequest, ApplicationResponse, ApplicationSpec } from "../../application/exchange.ts";
import type { Listener } from "../../config/types.ts";
import type { Engines, ServletSpec } from "../../engine/supervisor.ts";
import type { LogLevel } from "../../log.ts";
import type { Failure } from "../operations/failures.ts";
import type { Family } from "../operations/metrics.ts";

/** What a worker does for the main process. */
export interface WorkerService {
  /** Loads what is on disk now, and listens on exactly these. Gives the errors of those that could not start. */
  serve(listeners: readonly Listener[]): Promise<string[]>;
  metrics(): Promise<Family[]>;
  /** Lets requests end, for at most `deadline` milliseconds, and then exits. */
  stop(deadline: number): Promise<never>;
}

/** What the main process does for a worker: everything of which there must be only one. */
export interface MainService extends Pick<Engines, "runMonitor"> {
  /** A spec crosses once. After that, its id stands for it. */
  handleApplication(spec: ApplicationSpec | string, request: ApplicationRequest): Promise<ApplicationResponse>;
  handleServlet(spec: ServletSpec | string, request: ApplicationRequest): Promise<ApplicationResponse>;
  recordFailure(failure: Failure): void;
  log(level: LogLevel, message: string): void;
  /** A pipe would mix the lines of several writers. */
  writeAccessLog(path: string, lines: string): void;
  catchUp(): Promise<void>;
}
