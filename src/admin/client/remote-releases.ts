import { open } from "node:fs/promises";
import { basename } from "node:path";
import * as v from "valibot";
import { CopalError } from "../../problem.ts";
import type * as Release from "../../release/releases.ts";
import * as schemas from "../api/schemas.ts";
import type { AdminConnection } from "./connection.ts";

const CHUNK = 256 * 1024;

/** Hears how much of an upload has been sent. */
export interface Progress extends Disposable {
  update(sent: number): void;
}

/** The releases of a server, through its admin API. The server takes the actor and their access from the token. */
export class RemoteReleases implements Release.Releases {
  constructor(
    private readonly connection: AdminConnection,
    private readonly showProgress: (label: string, size: number) => Progress,
  ) {}

  async deploy(archive: string, request: Release.DeployRequest): Promise<Release.Outcome> {
    await using file = await open(archive).catch((error: NodeJS.ErrnoException) => {
      throw error.code === "ENOENT" ? new CopalError("There is no such file", { file: archive }) : error;
    });
    const stats = await file.stat();
    if (!stats.isFile()) throw new CopalError('A server takes a zip: make one with "copal pack"', { file: archive });
    // A wrong address or token should show before the upload, not after it.
    await this.connection.call("GET", "/session", v.unknown());

    const label = basename(request.label ?? archive);
    using progress = this.showProgress(label, stats.size);
    let sent = 0;
    const body = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK), 0, CHUNK, sent);
        if (bytesRead === 0) return controller.close();
        sent += bytesRead;
        controller.enqueue(buffer.subarray(0, bytesRead));
        progress.update(sent);
      },
    });
    const query = { ...fieldsOf(request, schemas.DeployQuery), label };
    return await this.connection.call("POST", "/deploy", schemas.Outcome, { query, archive: body });
  }

  promote(request: Release.PromoteRequest): Promise<Release.Outcome> {
    return this.#change("/promote", fieldsOf(request, schemas.PromoteBody));
  }

  rollback(request: Release.RollbackRequest): Promise<Release.Outcome> {
    return this.#change("/rollback", fieldsOf(request, schemas.RollbackBody));
  }

  undeploy(request: Release.UndeployRequest): Promise<Release.Outcome> {
    return this.#change("/undeploy", fieldsOf(request, schemas.UndeployBody));
  }

  prune(request: Release.PruneRequest): Promise<Release.Outcome> {
    return this.#change("/prune", fieldsOf(request, schemas.PruneBody));
  }

  list(query: Release.Query): Promise<Release.Listing> {
    return this.connection.call("GET", "/releases", schemas.Listing, { query: fieldsOf(query, schemas.ShelfQuery) });
  }

  async nodes(): Promise<readonly Release.NodeStatus[] | undefined> {
    return (await this.list({})).nodes;
  }

  audit(query: Release.Query): Promise<Release.Finding[]> {
    return this.connection.call("GET", "/audit", schemas.Findings, { query: fieldsOf(query, schemas.ShelfQuery) });
  }

  readMappings(file: Release.MappingFileName): Promise<Release.MappingFile> {
    const query = fieldsOf(file, schemas.MappingQuery);
    return this.connection.call("GET", "/mappings", schemas.MappingFile, { query });
  }

  writeMappings(request: Release.WriteMappingsRequest): Promise<Release.Outcome> {
    const { account, assembly, ...edit } = request;
    const sending = { query: { account, assembly }, json: fieldsOf(edit, schemas.MappingBody) };
    return this.connection.call("PUT", "/mappings", schemas.Outcome, sending);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // No connection is held between calls.
  }

  #change(path: string, json: object): Promise<Release.Outcome> {
    return this.connection.call("POST", path, schemas.Outcome, { json });
  }
}

/** The type makes sure that the API takes every member of a request, but for the two that the token decides. */
function fieldsOf<Request extends object>(
  request: Request,
  { entries }: { entries: Record<Exclude<keyof Request, "actor" | "access">, unknown> },
): object {
  return Object.fromEntries(Object.entries(request).filter(([name]) => name in entries));
}
