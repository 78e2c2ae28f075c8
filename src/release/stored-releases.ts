import type { Configuration } from "../config/types.ts";
import { CopalError, type Problem } from "../problem.ts";
import { auditApplication } from "./audit.ts";
import { planDeploy, planPromotion } from "./deploy.ts";
import { listBuilds } from "./listing.ts";
import { warnOfFaultyEdits } from "./mapping-faults.ts";
import { planMappingEdit, readMappingFile } from "./mapping-files.ts";
import { type Intent, Plan } from "./plan.ts";
import type * as Api from "./releases.ts";
import { Refusal } from "./releases.ts";
import { planPrune, planUndeploy } from "./removal.ts";
import { refuseTakenUris, review } from "./review.ts";
import { planRollback } from "./rollback.ts";
import { isAskedFor } from "./shelf.ts";
import type { ReleaseStore } from "./store.ts";
import { Viewer } from "./view.ts";

/** Every change goes one way: lock, plan, load the root as it would be, refuse or commit. Disposing closes the store. */
export class StoredReleases implements Api.Releases {
  constructor(
    private readonly store: ReleaseStore,
    /** Gives the limits, and the modes in which hosts serve the store's directory. */
    private readonly readConfiguration: () => Configuration,
  ) {}

  async deploy(archive: string, request: Api.DeployRequest): Promise<Api.Outcome> {
    const rename = (text: string): string => text.replaceAll(archive, () => request.label ?? archive);
    const renamed = (it: Problem): Problem => ({ ...it, file: rename(it.file), message: rename(it.message) });
    try {
      const outcome = await this.#change(request, (plan) => planDeploy(plan, archive, request));
      return { ...outcome, problems: outcome.problems.map(renamed) };
    } catch (error) {
      throw error instanceof Refusal
        ? new Refusal(error.kind, rename(error.message), error.problems.map(renamed))
        : error;
    }
  }

  promote(request: Api.PromoteRequest): Promise<Api.Outcome> {
    return this.#change(request, (plan) => planPromotion(plan, request));
  }

  rollback(request: Api.RollbackRequest): Promise<Api.Outcome> {
    return this.#change(request, (plan) => planRollback(plan, request));
  }

  undeploy(request: Api.UndeployRequest): Promise<Api.Outcome> {
    return this.#change(request, (plan) => planUndeploy(plan, request));
  }

  prune(request: Api.PruneRequest): Promise<Api.Outcome> {
    return this.#change(request, (plan) => planPrune(plan, request));
  }

  writeMappings(request: Api.WriteMappingsRequest): Promise<Api.Outcome> {
    return this.#change({ ...request, skipTests: true }, (plan) => planMappingEdit(plan, request));
  }

  readMappings(file: Api.MappingFileName): Promise<Api.MappingFile> {
    return this.#read((plan) => readMappingFile(plan, file));
  }

  list(query: Api.Query): Promise<Api.Listing> {
    return this.#read(async ({ before, history }) => ({
      assemblies: await listBuilds(before, query),
      history: history.filter(({ account, basename }) => isAskedFor(query, account, basename)),
      nodes: await this.store.nodes?.(),
    }));
  }

  async nodes(): Promise<readonly Api.NodeStatus[] | undefined> {
    return await this.store.nodes?.();
  }

  audit(query: Api.Query): Promise<Api.Finding[]> {
    return this.#read(async ({ before }) => {
      const asked = before.applications.filter(({ account, assembly }) =>
        isAskedFor(query, account, assembly.basename),
      );
      return (await Promise.all(asked.map((it) => auditApplication(it, before.root.resolver)))).flat();
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.store[Symbol.asyncDispose]();
  }

  async #read<Result>(read: (plan: Plan) => Result | Promise<Result>): Promise<Result> {
    await this.store.refresh();
    await using viewer = new Viewer(this.store.directory, this.readConfiguration());
    return await read(new Plan(await viewer.view(), await this.store.history()));
  }

  async #change(
    request: Api.ChangeRequest & { readonly skipTests?: boolean },
    planner: (plan: Plan) => Intent | Promise<Intent>,
  ): Promise<Api.Outcome> {
    const { store } = this;
    // A dry run writes nothing, not even a lock.
    await using lock = request.dryRun ? undefined : await store.lock();
    if (!lock) await store.refresh();
    await using viewer = new Viewer(store.directory, this.readConfiguration());
    using plan = new Plan(await viewer.view(), await store.history());
    const { ifUnchanged, ...intent } = await planned(() => planner(plan));
    if (plan.steps.length === 0)
      return { status: "unchanged", summary: ifUnchanged, steps: [], problems: plan.notes.all };

    refuseForbiddenEdits(plan, request.access);
    if (intent.action !== "edit") warnOfFaultyEdits(plan);
    const after = await viewer.view(plan.overlay);
    if (intent.action !== "edit" || (request.access ?? "root") !== "root") refuseTakenUris(plan.before, after);
    const steps = [...plan.steps, ...(await review(plan, after, request.skipTests ?? false))];
    const outcome = { summary: intent.summary, steps, problems: plan.notes.all };
    if (!lock) return { status: "dry-run", ...outcome };
    const [stale] = plan.staleFiles;
    if (stale) throw new Refusal("conflict", `${stale} was edited while this change was being checked. Run it again`);
    const entry = { id: crypto.randomUUID(), time: new Date().toISOString(), actor: request.actor, ...intent };
    await lock.commit({ ...plan.changes, entry });
    return { status: "done", ...outcome, entry };
  }
}

/** Whatever fault a planner meets in its input is a refusal. */
async function planned(planner: () => Intent | Promise<Intent>): Promise<Intent> {
  try {
    return await planner();
  } catch (error) {
    if (!(error instanceof CopalError) || error instanceof Refusal) throw error;
    if (!error.at) throw new Refusal("invalid", error.message);
    const { file, line } = error.at;
    throw new Refusal("invalid", `Nothing was changed, since ${file} cannot be read`, [
      { severity: "error", file, line, message: error.message },
    ]);
  }
}

function refuseForbiddenEdits({ editedFiles }: Plan, access: Api.ChangeRequest["access"] = "root"): void {
  for (const name of access === "root" ? [] : editedFiles) {
    const [, depth] = /^homes\/[^/]+\/(.+\/)?web-apps\.xml$/.exec(name) ?? [undefined, "global"];
    if (depth === "global" || (depth === undefined && access !== "home")) {
      throw new Refusal("forbidden", `This changes ${name}, which you may not write`);
    }
  }
}
