import type { SearchPath } from "../assembly/search-path.ts";
import type { ApplicationRequest, ApplicationResponse, ApplicationSpec } from "./exchange.ts";
import { Program, type ProgramSettings } from "./program.ts";
import { HttpError, respondToError } from "./request/errors.ts";
import { isMultipart, readForm, readMultipartForm } from "./request/form.ts";
import { serveAlone } from "./request/serve.ts";
import { Visit } from "./request/visit.ts";
import type { ApplicationServices } from "./services.ts";
import { SessionKeeper } from "./sessions/keeper.ts";

export interface Application {
  /** Never rejects: a failure is a response, with `failure` set. */
  handle(request: ApplicationRequest): Promise<ApplicationResponse>;
  /** Frees the interpreters. Sessions go on in the next revision. */
  close(): void;
}

/** Files are read when a request first needs them, so a broken one fails its requests and not this call. */
export async function loadApplication(
  spec: ApplicationSpec,
  searchPath: SearchPath,
  services: ApplicationServices,
): Promise<Application> {
  const settings: ProgramSettings = {
    mode: "serve",
    limits: services.limits,
    dev: services.dev,
    log: (level, message) => services.log(level, `${spec.name}: ${message}`),
    openDatabases: (budget) => services.databases.forRequest({ budget }),
    warn: services.dev ? (message) => settings.log("WARNING", message) : undefined,
  };
  const keeper = new SessionKeeper(spec.id, services);
  let program = await Program.load(spec, searchPath, settings);
  return {
    async handle(request) {
      try {
        if (program.isOutdated) program = await Program.load(spec, searchPath, settings);
        // Browsers ask for this by themselves, and it must not count as leaving the page.
        if (request.pathInfo === "/favicon.ico") throw new HttpError(404, "There is no favicon.ico");
        const form = isMultipart(request) ? await readMultipartForm(request) : readForm(request);
        if (program.definitions.application.isPoolable) return serveAlone(new Visit(program, request, form, undefined));
        return await keeper.serve(program, request, form);
      } catch (error) {
        return respondToError(error, services.dev);
      }
    },
    close: () => keeper.release(settings),
  };
}
