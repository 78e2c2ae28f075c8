import type { Subprocess } from "bun";
import type { ApplicationSpec } from "../../application/exchange.ts";
import type { Engines, ServletSpec } from "../../engine/supervisor.ts";
import type { Log } from "../../log.ts";
import { CopalError } from "../../problem.ts";
import { selfCommand } from "../../self.ts";
import type { AccessLogs } from "../operations/access-log.ts";
import type { Failures } from "../operations/failures.ts";
import { Line } from "./line.ts";
import type { MainService, WorkerService } from "./protocol.ts";

/** The parts of the main process that all workers share. */
export interface Shared {
  readonly engines: Engines;
  readonly failures: Failures;
  readonly accessLogs: AccessLogs;
  readonly log: Log;
  catchUp(): Promise<void>;
}

/** One worker, as the main process sees it. */
export class WorkerProcess {
  readonly line: Line<MainService, WorkerService>;
  /** Resolves with how it ended. */
  readonly ended: Promise<string>;
  readonly #child: Subprocess;

  /** `options` are those of `serve`, from which the worker reads the configuration for itself. */
  constructor(options: object, shared: Shared) {
    this.line = new Line(serviceOf(shared), (message) => this.#child.send(message));
    this.#child = Bun.spawn([...selfCommand(), "worker"], {
      env: { ...process.env, COPAL_WORKER: JSON.stringify(options) },
      stdio: ["ignore", "inherit", "inherit"],
      ipc: (message) => void this.line.receive(message),
    });
    this.ended = this.#child.exited.then((status) => {
      const ending = `The worker ${this.#child.pid} ended with ${this.#child.signalCode ?? `status ${status}`}`;
      this.line.close(new CopalError(ending));
      return ending;
    });
  }

  kill(): void {
    this.#child.kill("SIGKILL");
  }
}

function serviceOf({ engines, failures, accessLogs, log, catchUp }: Shared): MainService {
  const [application, servlet] = [specReader<ApplicationSpec>(), specReader<ServletSpec>()];
  return {
    handleApplication: (spec, request) => engines.handleApplication(application(spec), request),
    handleServlet: (spec, request) => engines.handleServlet(servlet(spec), request),
    runMonitor: (...question) => engines.runMonitor(...question),
    recordFailure: (failure) => failures.record(failure),
    writeAccessLog: (path, lines) => accessLogs.add(path, lines),
    log,
    catchUp,
  };
}

function specReader<Spec extends { readonly id: string }>(): (sent: Spec | string) => Spec {
  const known = new Map<string, Spec>();
  return (sent) => {
    if (typeof sent === "string") return known.get(sent) as Spec;
    known.set(sent.id, sent);
    return sent;
  };
}
