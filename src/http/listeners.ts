import type { Server, TLSOptions } from "bun";
import type { HostConfig, Listener } from "../config/types.ts";
import { CopalError, messageOf } from "../problem.ts";
import type { Handler } from "./front.ts";

/** In seconds. */
const IDLE_TIMEOUT = 60;

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use. Stop what holds it, or choose another",
  EACCES: "permission denied. Choose a port above 1023, or grant CAP_NET_BIND_SERVICE",
  EADDRNOTAVAIL: "this machine has no such address",
};

interface Bound {
  readonly server: Server<undefined>;
  readonly listener: Listener;
  readonly tls: readonly TLSOptions[];
}

/** The sockets on which we listen, kept in step with the configuration. */
export class Listeners {
  readonly #bound = new Map<string, Bound>();
  /** Those that no longer listen, but still have requests to finish. */
  readonly #draining = new Map<Server<undefined>, Promise<void>>();

  /** `sharesPorts` lets several front processes listen on one port. */
  constructor(
    private readonly handlerFor: (isSecure: boolean) => Handler,
    private readonly sharesPorts = false,
  ) {}

  /** Each listener with the port that it really has, which differs if it asked for port 0. */
  get bound(): Listener[] {
    return [...this.#bound.values()].map(({ listener, server }) => ({
      ...listener,
      port: server.port ?? listener.port,
    }));
  }

  /** Gives the errors of those that could not start. If there are any, no running listener is given up. */
  async update(listeners: readonly Listener[]): Promise<unknown[]> {
    const errors: unknown[] = [];
    const wanted = new Map(listeners.map((listener) => [`${listener.address ?? ""} ${listener.port}`, listener]));
    const ports = new Set(listeners.map(({ port }) => port));
    const unwanted = [...this.#bound].filter(([key]) => !wanted.has(key));
    // One that only changes its address has to make way first.
    for (const [key, { listener }] of unwanted) if (ports.has(listener.port)) this.#retire(key);
    for (const [key, listener] of wanted) await this.#ensure(key, listener).catch((error) => errors.push(error));
    if (errors.length === 0) for (const [key] of unwanted) this.#retire(key);
    return errors;
  }

  /** Stops listening, and resolves once requests have drained or `deadline` milliseconds have passed. */
  async close(deadline: number): Promise<void> {
    for (const key of this.#bound.keys()) this.#retire(key);
    const servers = [...this.#draining.keys()];
    const end = performance.now() + deadline;
    while (servers.some(({ pendingRequests }) => pendingRequests > 0) && performance.now() < end) await Bun.sleep(20);
    for (const server of servers) void server.stop(true);
  }

  async #ensure(key: string, listener: Listener): Promise<void> {
    const isSecure = listener.certificates.length > 0;
    const tls = isSecure ? (await import("./certificates.ts")).loadCertificates(listener) : [];
    const current = this.#bound.get(key);
    if (current && Bun.deepEquals([current.tls, current.listener.http2], [tls, listener.http2])) return;

    // New certificates need a new socket. It starts beside the old one, so that no connection is refused in between.
    const reusePort = isSecure || this.sharesPorts;
    const port = current?.server.port ?? listener.port;
    if (current && !(reusePort && current.tls.length > 0)) this.#retire(key);
    if (!current && isSecure && !this.sharesPorts) assertFree(listener);
    const server = listen({ ...listener, port }, tls, reusePort, this.handlerFor(isSecure));
    this.#retire(key);
    this.#bound.set(key, { server, listener, tls });
  }

  #retire(key: string): void {
    const server = this.#bound.get(key)?.server;
    if (!server) return;
    this.#bound.delete(key);
    const drained = server.stop().then(() => void this.#draining.delete(server));
    this.#draining.set(server, drained);
  }
}

/** A socket that shares its port would not notice another server on it. Gives the port, which for 0 is any free one. */
export function assertFree(listener: Listener): number {
  const probe = listen({ ...listener, http2: false }, [], false, () => new Response());
  const port = probe.port ?? listener.port;
  void probe.stop(true);
  return port;
}

function listen(
  { address, port, http2 }: Listener,
  tls: readonly TLSOptions[],
  reusePort: boolean,
  fetch: Handler,
): Server<undefined> {
  try {
    return Bun.serve({
      hostname: address,
      port,
      reusePort,
      http2,
      tls: tls.length > 0 ? [...tls] : undefined,
      development: false,
      idleTimeout: IDLE_TIMEOUT,
      // We count the bytes ourselves, so that the refusal names the limit and a reload can change it.
      maxRequestBodySize: Number.MAX_SAFE_INTEGER,
      fetch,
    });
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new CopalError(`Cannot listen on ${address ?? "*"}:${port}: ${cause}`);
  }
}

/** Where to open a host, if it has a name that can be typed or is the default. */
export function siteUrlOf([first]: readonly Listener[], { keys }: HostConfig): string | undefined {
  const name = keys.map((key) => key.replace(/:\d+$/, "")).find((key) => key && !key.startsWith("*"));
  return first && (name !== undefined || keys.includes("")) ? urlOf(first, name) : undefined;
}

export function urlOf({ address, port, certificates }: Listener, name?: string): string {
  const isAny = address === undefined || address === "0.0.0.0" || address === "::";
  const host = name ?? (isAny ? "localhost" : address.includes(":") ? `[${address}]` : address);
  return `${certificates.length > 0 ? "https" : "http"}://${host}:${port}`;
}
