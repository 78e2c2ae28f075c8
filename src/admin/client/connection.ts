import * as v from "valibot";
import { CopalError, messageOf } from "../../problem.ts";
import { Refusal } from "../../release/releases.ts";
import { API_BASE } from "../api/base.ts";
import { ErrorReply } from "../api/schemas.ts";

const KINDS: Readonly<Record<number, Refusal["kind"]>> = {
  403: "forbidden",
  404: "not-found",
  409: "conflict",
  422: "invalid",
};

interface Sending {
  /** Members that are undefined are left out. */
  readonly query?: object;
  readonly json?: object;
  readonly archive?: ReadableStream<Uint8Array>;
}

/** A server's admin API, as one token may call it. */
export class AdminConnection {
  readonly #base: string;
  readonly #isLocal: boolean;

  constructor(
    server: URL,
    private readonly token: string,
  ) {
    this.#base = server.origin + server.pathname.replace(/\/+$/, "");
    this.#isLocal = /^(localhost|127\.[\d.]+|\[::1\])$/.test(server.hostname);
  }

  /** Gives the reply, or throws the server's refusal. */
  async call<Reply>(
    method: string,
    path: string,
    reply: v.GenericSchema<unknown, Reply>,
    sending: Sending = {},
  ): Promise<Reply> {
    const { status, text } = await this.#send(method, path, sending);
    const json = v.safeParse(v.pipe(v.string(), v.parseJson()), text);
    const body = json.success ? json.output : undefined;
    const answer = v.safeParse(reply, body);
    if (answer.success && (status === 204 || (status === 200 && json.success))) return answer.output;
    if (!v.is(ErrorReply, body)) {
      const advice = "Give the address of its admin port, and use the same version of copal at both ends";
      throw new CopalError(`${this.#base} answered with a ${status} that is not the admin API's. ${advice}`);
    }
    const kind = KINDS[status];
    throw kind ? new Refusal(kind, body.error, body.problems) : new CopalError(body.error);
  }

  async #send(method: string, path: string, sending: Sending): Promise<{ status: number; text: string }> {
    const { query = {}, json, archive } = sending;
    const given = Object.entries(query).filter(([, value]) => value !== undefined);
    const search = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
    try {
      const response = await fetch(`${this.#base}${API_BASE}${path}?${search}`, {
        method,
        headers: { authorization: `Bearer ${this.token}`, "content-type": `application/${archive ? "zip" : "json"}` },
        body: archive ?? JSON.stringify(json),
        // The token must go nowhere else.
        redirect: "manual",
        ...(this.#isLocal && { proxy: false }),
        // A change may wait its turn and run tests for longer than Bun would wait.
        timeout: method === "GET",
      });
      return { status: response.status, text: await response.text() };
    } catch (error) {
      const wasRefused = /refused/i.test(String(Object(error).code));
      if (wasRefused)
        throw new CopalError(`Nothing listens at ${this.#base}. Is the server running with --admin-port?`);
      const doubt = method === "GET" ? "" : ". If the request got through, it may have taken effect";
      throw new CopalError(
        `No answer from ${this.#base}: ${messageOf(error).replace(/\. For more inf.*/s, "")}${doubt}`,
      );
    }
  }
}
