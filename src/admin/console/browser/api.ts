import type { InferOutput } from "valibot";
import type { Problem } from "../../../problem.ts";
import type * as schemas from "../../api/schemas.ts";

export type Session = InferOutput<typeof schemas.Session>;
export type Hosts = InferOutput<typeof schemas.Hosts>;
export type Explanation = InferOutput<typeof schemas.Explanation>;
export type Failure = InferOutput<typeof schemas.Failure>;

/** Unlike a cookie, session storage belongs to one port, so no tenant of the same host name ever sees the token. */
const TOKEN = "copal-token";

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

interface Sending {
  readonly query?: Readonly<Record<string, string | boolean | undefined>>;
  readonly body?: object;
  readonly onProgress?: (share: number) => void;
}

export function hasToken(): boolean {
  return sessionStorage.getItem(TOKEN) !== null;
}

export function keepToken(token: string | undefined): void {
  if (token === undefined) sessionStorage.removeItem(TOKEN);
  else sessionStorage.setItem(TOKEN, token);
}

export function queryOf(values: NonNullable<Sending["query"]>): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return String(new URLSearchParams(given.map(([name, value]) => [name, String(value)])));
}

/** `fetch` cannot report an upload's progress. A token that has ended fires `signed-out` on the window. */
export async function api<Reply>(method: string, path: string, sending: Sending = {}): Promise<Reply> {
  const { query = {}, body, onProgress } = sending;
  const request = new XMLHttpRequest();
  const token = sessionStorage.getItem(TOKEN);
  request.open(method, `api/v1/${path}?${queryOf(query)}`);
  request.responseType = "json";
  if (token) request.setRequestHeader("authorization", `Bearer ${token}`);
  if (body) request.setRequestHeader("content-type", body instanceof Blob ? "application/zip" : "application/json");
  if (onProgress) request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(body instanceof Blob ? body : JSON.stringify(body));
  });
  const { status, response } = request;
  if (status === 200 || status === 204) return response;
  if (status === 401 && token) {
    keepToken(undefined);
    dispatchEvent(new Event("signed-out"));
  }
  const fallback = status === 0 ? "The server did not answer" : `The server answered with the status ${status}`;
  throw new ApiError(status, response?.error ?? fallback, response?.problems);
}

export function isRootAdmin({ roles }: Session): boolean {
  return roles.some(({ role }) => role === "ROOT_ADMIN");
}

/** Only to hide what would be refused: the server decides. */
export function hasRole(session: Session, role: string, account: string | undefined): boolean {
  return isRootAdmin(session) || session.accounts.some((it) => it.name === account && it.roles.includes(role));
}
