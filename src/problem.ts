/** A place in a file that a user wrote. Inside an archive, `file` reads `site.zip!/apps/shop/order.xml`. */
export interface Location {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export type Severity = "error" | "warning" | "info";

/** Something wrong with what a user supplied. The message gives the cause, and what to do about it. */
export interface Problem extends Location {
  readonly severity: Severity;
  readonly message: string;
}

/** A failure that we foresaw, whose message is fit for a user. Any other error is a bug of ours. */
export class CopalError extends Error {
  constructor(
    message: string,
    readonly at?: Location,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** Collects problems, so that a load can go on and report all of them. Repeats are dropped. */
export class Problems {
  readonly #byText = new Map<string, Problem>();

  get all(): Problem[] {
    return [...this.#byText.values()];
  }

  get hasErrors(): boolean {
    return this.all.some((problem) => problem.severity === "error");
  }

  add(...problems: readonly Problem[]): void {
    for (const problem of problems) this.#byText.set(formatProblem(problem), problem);
  }

  error(at: Location, message: string): void {
    this.add(problemAt("error", at, message));
  }

  warning(at: Location, message: string): void {
    this.add(problemAt("warning", at, message));
  }

  info(at: Location, message: string): void {
    this.add(problemAt("info", at, message));
  }

  /** Records a thrown error, at its own location if it has one. */
  caught(error: unknown, fallback: Location): void {
    this.error((error instanceof CopalError && error.at) || fallback, messageOf(error));
  }
}

function problemAt(severity: Severity, { file, line, column }: Location, message: string): Problem {
  return { severity, file, line, column, message };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function formatLocation({ file, line, column }: Location): string {
  return [file, line, line && column].filter(Boolean).join(":");
}

export function formatProblem(problem: Problem): string {
  return `${formatLocation(problem)}: ${problem.severity}: ${problem.message}`;
}

/** The message of an error, after its location if it has one. */
export function describeError(error: unknown): string {
  return error instanceof CopalError && error.at ? `${formatLocation(error.at)}: ${error.message}` : messageOf(error);
}
