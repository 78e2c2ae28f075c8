import { INERT_DATABASES } from "../../data/inert-databases.ts";
import type { Limits } from "../../limits.ts";
import type { LogLevel } from "../../log.ts";
import { formatLocation, formatProblem, type Location, type Problem, Problems } from "../../problem.ts";
import { APPLICATION_FILE } from "../definitions/definitions.ts";
import type { Session } from "../model/session.ts";
import { Program } from "../program.ts";
import { renderWidget } from "../render/render.ts";
import { runCycle, show } from "../request/cycle.ts";
import { start, within } from "../request/serve.ts";
import { inspect } from "./inspect.ts";
import { takeInventory } from "./inventory.ts";
import { NO_ORIGIN, type Subject, stagedSession, stagedVisit, UNWATCHED, type Watch } from "./stage.ts";

export interface TestCase {
  /** `start`, `page order`, `widget order.quantity` or `files`. */
  readonly name: string;
  readonly seconds: number;
  readonly problems: readonly Problem[];
}

/**
 * Runs an application in test mode: starts it, renders each page and widget, and checks each file. No database is opened.
 * This runs the application's code in the calling process, within the script limits.
 */
export async function testApplication(
  { spec, searchPath }: Subject,
  limits: Limits,
  watch: Watch = UNWATCHED,
): Promise<TestCase[]> {
  const trial = new Trial(`/${spec.name}`, watch);
  const program = await Program.load(spec, searchPath, {
    mode: "test",
    limits,
    dev: false,
    log: (level, message, at) => trial.logged(level, message, at),
    warn: (message, at) => trial.logged("WARNING", message, at),
    openDatabases: () => INERT_DATABASES,
  });
  return trial.run(program);
}

class Trial {
  readonly #cases: TestCase[] = [];
  #problems = new Problems();
  #at: Location = { file: APPLICATION_FILE };

  constructor(
    private readonly mountPath: string,
    private readonly watch: Watch,
  ) {}

  logged(level: LogLevel, message: string, at = this.#at): void {
    if (level === "ERROR") this.#problems.error(at, message);
    else if (level === "WARNING") this.#problems.warning(at, message);
  }

  run(program: Program): TestCase[] {
    const file = program.definitions.find(APPLICATION_FILE)?.label;
    const at = { file: file ?? program.definitions.spec.name };
    if (file !== undefined) this.#visit(program, at);
    this.#case("files", at, () => {
      const met = this.#cases.flatMap(({ problems }) => problems);
      this.#problems.add(...inspect(program).filter((found) => !met.some((known) => covers(known, found))));
    });
    return this.#cases;
  }

  /** One session goes through the pages in their order, as a visitor would. */
  #visit(program: Program, at: Location): void {
    let session: Session | undefined;
    const hasStarted = this.#case("start", at, () => {
      const started = stagedSession(stagedVisit(program, { origin: NO_ORIGIN, mountPath: this.mountPath }));
      session = started;
      this.watch({ name: "start", at }, () => within(started, () => start(started)));
    });
    if (session && hasStarted) this.#pages(session, at);
    session?.scripts.dispose();
  }

  #pages(session: Session, at: Location): void {
    const listed = session.application.pages;
    if (listed.size > 0) this.#request("first request", at, session, () => runCycle(session));
    for (const [id, listedAt] of listed) this.#page(session, id, listedAt, true);
    const loaded = new Set([...session.pages.values()].map(({ definition }) => definition.name));
    for (const id of takeInventory(session.definitions).pages) {
      if (!listed.has(id) && !loaded.has(id)) this.#page(session, id, at, false);
    }
  }

  /** A page that is not listed may count on whoever loads it, so its failures are only warnings. */
  #page(session: Session, id: string, listedAt: Location, isListed: boolean): void {
    const at = { file: session.definitions.find(`${id}.xml`)?.label ?? listedAt.file };
    const first = this.#cases.length;
    this.#request(`page ${id}`, at, session, () => show(session.loadPage(id)), id);
    for (const widget of [...(session.pages.get(id)?.widgets.values() ?? [])]) {
      this.#request(`widget ${id}.${widget.id}`, widget.definition.at, session, () => renderWidget(widget, false), id);
    }
    if (isListed) return;
    for (const each of this.#cases.splice(first)) {
      const problems = each.problems.map((problem): Problem => ({ ...problem, severity: "warning" }));
      this.#cases.push({ ...each, problems });
    }
  }

  #request(name: string, at: Location, session: Session, run: () => unknown, pageID = ""): void {
    const query = pageID && `next=${encodeURIComponent(pageID)}`;
    session.visit = stagedVisit(session.program, session.visit.request, "", query);
    this.#case(name, at, () => this.watch({ name, at }, () => within(session, run)));
  }

  /** Whether it ran to its end. */
  #case(name: string, at: Location, run: () => unknown): boolean {
    [this.#problems, this.#at] = [new Problems(), at];
    const startedAt = performance.now();
    let hasEnded = false;
    try {
      run();
      hasEnded = true;
    } catch (error) {
      this.#problems.caught(error, at);
    }
    const problems = this.#problems.all;
    this.#cases.push({ name, seconds: (performance.now() - startedAt) / 1000, problems });
    return hasEnded;
  }
}

/** Whether running the application has already shown a fault that reading it finds, in the same words or in others. */
function covers(known: Problem, found: Problem): boolean {
  if (formatLocation(known) !== formatLocation(found)) return false;
  if (known.severity === found.severity) return known.message === found.message;
  return known.severity === "error";
}

/** Each fault once, though several cases may have met it. Of an error and a warning that say the same, the error stays. */
export function problemsOf(cases: readonly TestCase[]): Problem[] {
  const distinct = new Map<string, Problem>();
  for (const problem of cases.flatMap(({ problems }) => problems)) {
    const key = formatProblem({ ...problem, severity: "error" });
    if (distinct.get(key)?.severity !== "error") distinct.set(key, problem);
  }
  return [...distinct.values()];
}
