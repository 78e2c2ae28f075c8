import { CopalError } from "../problem.ts";

/** A refusal that the admin API answers with a status of its own, and that the command line prints. */
export class AdminRefusal extends CopalError {
  constructor(
    readonly status: 400 | 401 | 403 | 404 | 405 | 409 | 413 | 415 | 421 | 422 | 429 | 503,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}
