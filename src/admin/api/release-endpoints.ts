import { join } from "node:path";
import type { ChangeRequest, Listing, MappingFileName, Outcome, Releases, Shelf } from "../../release/releases.ts";
import { AdminRefusal } from "../refusal.ts";
import { PERMISSIONS } from "../users/roles.ts";
import { type Call, type Endpoint, endpoint } from "./endpoint.ts";
import * as schemas from "./schemas.ts";
import { receiveUpload } from "./upload.ts";
import type { Viewer } from "./viewer.ts";

const { ROOT_WEBAPPS, HOME_WEBAPPS, ASSEMBLY_WEBAPPS } = PERMISSIONS;
const TO_CHANGE =
  "DEVELOPER in the account; LOCAL_ADMIN if its mapping file changes; ROOT_ADMIN for shared assemblies and the global file";

export const RELEASE_ENDPOINTS: readonly Endpoint[] = [
  endpoint({
    id: "listReleases",
    method: "GET",
    path: "/releases",
    summary: "List installed builds, the history and a cluster's nodes",
    needs: "USER. Without `account`, the reply covers the caller's accounts",
    query: schemas.ShelfQuery,
    reply: schemas.Listing,
    async handle({ viewer, query, openReleases }) {
      viewer.require("USER", query.account);
      await using releases = await openReleases();
      return shownListing(await releases.list(query), viewer);
    },
  }),
  endpoint({
    id: "audit",
    method: "GET",
    path: "/audit",
    summary: "List applications that run on later builds than they name, or could move to a newer interface",
    needs: "USER. Without `account`, the reply covers the caller's accounts",
    query: schemas.ShelfQuery,
    reply: schemas.Findings,
    async handle({ viewer, query, openReleases }) {
      viewer.require("USER", query.account);
      await using releases = await openReleases();
      return (await releases.audit(query)).filter((it) => viewer.owns(it.account)).map((it) => viewer.located(it));
    },
  }),
  endpoint({
    id: "deploy",
    method: "POST",
    path: "/deploy",
    summary: "Deploy the zip in the body",
    needs: TO_CHANGE,
    query: schemas.DeployQuery,
    takesArchive: true,
    reply: schemas.Outcome,
    async handle(call) {
      const { viewer, query, request, server } = call;
      const authority = authorityOver(query, viewer);
      const { stateDirectory = "", limits } = server.snapshot.configuration;
      await using upload = await receiveUpload(request, join(stateDirectory, "uploads"), limits.archiveSize);
      const label = query.label?.replace(/.*[/\\]/s, "") || "upload.zip";
      return await change(call, (releases) => releases.deploy(upload.path, { ...query, label, ...authority }));
    },
  }),
  endpoint({
    id: "promote",
    method: "POST",
    path: "/promote",
    summary: "Deploy a build of one account to another",
    needs: "DEVELOPER in `from`, and in `to` what a deploy needs",
    body: schemas.PromoteBody,
    reply: schemas.Outcome,
    handle(call) {
      const { viewer, body } = call;
      viewer.require("DEVELOPER", body.from);
      const authority = authorityOver({ account: body.to, global: body.global }, viewer);
      return change(call, (releases) => releases.promote({ ...body, ...authority }));
    },
  }),
  endpoint({
    id: "rollback",
    method: "POST",
    path: "/rollback",
    summary: "Go back to an earlier build",
    needs: TO_CHANGE,
    body: schemas.RollbackBody,
    reply: schemas.Outcome,
    handle: (call) => changeShelf(call, (releases, request) => releases.rollback(request)),
  }),
  endpoint({
    id: "undeploy",
    method: "POST",
    path: "/undeploy",
    summary: "Remove an assembly, or one build of it",
    needs: TO_CHANGE,
    body: schemas.UndeployBody,
    reply: schemas.Outcome,
    handle: (call) => changeShelf(call, (releases, request) => releases.undeploy(request)),
  }),
  endpoint({
    id: "prune",
    method: "POST",
    path: "/prune",
    summary: "Remove unused builds",
    needs: "DEVELOPER in the account; ROOT_ADMIN for shared assemblies and the whole root",
    body: schemas.PruneBody,
    reply: schemas.Outcome,
    handle: (call) => changeShelf(call, (releases, request) => releases.prune(request)),
  }),
  endpoint({
    id: "readMappings",
    method: "GET",
    path: "/mappings",
    summary: "Read the global mapping file; with `account`, that home's; with `assembly` too, that assembly's",
    needs: "USER in the account, or in any account for the global file",
    query: schemas.MappingQuery,
    reply: schemas.MappingFile,
    async handle({ viewer, query, openReleases }) {
      viewer.require(permissionsOn(query).READ, query.account);
      await using releases = await openReleases();
      return await releases.readMappings(query);
    },
  }),
  endpoint({
    id: "writeMappings",
    method: "PUT",
    path: "/mappings",
    summary: "Check and replace a mapping file",
    needs: "ROOT_ADMIN for the global file, LOCAL_ADMIN for a home's, DEVELOPER for an assembly's",
    query: schemas.MappingQuery,
    body: schemas.MappingBody,
    reply: schemas.Outcome,
    handle(call) {
      const { viewer, query, body } = call;
      viewer.require(permissionsOn(query).WRITE, query.account);
      const authority = authorityOver(query, viewer);
      return change(call, (releases) => releases.writeMappings({ ...query, ...body, ...authority }));
    },
  }),
];

function permissionsOn({ account, assembly }: MappingFileName): (typeof PERMISSIONS)[keyof typeof PERMISSIONS] {
  if (account !== undefined) return assembly === undefined ? HOME_WEBAPPS : ASSEMBLY_WEBAPPS;
  if (assembly === undefined) return ROOT_WEBAPPS;
  throw new AdminRefusal(400, "An assembly's mapping file needs its account too");
}

/** Refuses what is plainly beyond the user. Which mapping files a change touches shows only once it is planned. */
function authorityOver({ account, shared, global }: Shelf & { global?: boolean }, viewer: Viewer): ChangeRequest {
  viewer.require(shared || global ? ROOT_WEBAPPS.WRITE : ASSEMBLY_WEBAPPS.WRITE, account);
  const access = viewer.isRoot ? "root" : viewer.has(HOME_WEBAPPS.WRITE, account) ? "home" : "assembly";
  return { actor: viewer.user.name, access };
}

function changeShelf<Body extends Shelf>(
  call: Call<unknown, Body>,
  act: (releases: Releases, request: Body & ChangeRequest) => Promise<Outcome>,
): Promise<Outcome> {
  const authority = authorityOver(call.body, call.viewer);
  return change(call, (releases) => act(releases, { ...call.body, ...authority }));
}

/** Resolves once this server serves the result. */
async function change(call: Call, act: (releases: Releases) => Promise<Outcome>): Promise<Outcome> {
  const { viewer, server, log } = call;
  // Tests and other deploys may take longer than a connection is allowed to be idle.
  call.listener.timeout(call.request, 0);
  await using releases = await call.openReleases();
  const outcome = await act(releases);
  if (outcome.status === "done") log("INFO", `${viewer.user.name}: ${outcome.summary}`);
  if (outcome.status !== "dry-run") await server.reloader.reload();
  const isOwn = ({ action, subject }: Outcome["steps"][number]): boolean =>
    action === "switch" ? viewer.owns(subject.split("/")[0]) : !viewer.isForeign(subject);
  return {
    ...outcome,
    summary: viewer.redact(outcome.summary),
    steps: outcome.steps.filter(isOwn),
    problems: viewer.problemsOfRequest(outcome.problems),
  };
}

/** Everyone may import a shared assembly, and so see it, but not what others do with it. */
function shownListing(listing: Listing, viewer: Viewer): Listing {
  if (viewer.isRoot) return listing;
  const builds = listing.assemblies.filter(({ account }) => viewer.has("USER", account));
  const entries = listing.history.filter(({ account, action }) =>
    account === undefined ? action !== "prune" : viewer.owns(account),
  );
  return {
    nodes: listing.nodes?.map((node) => ({ ...node, problem: node.problem && viewer.redact(node.problem) })),
    assemblies: builds.map((build) => ({
      ...build,
      uris: build.account === undefined ? [] : build.uris,
      importedBy: build.importedBy.filter((it) => !it.includes("/") || viewer.owns(it.split("/")[0])),
    })),
    history: entries.map(({ summary, ...entry }) => {
      const source = entry.action === "promote" && / from (\S+) to /.exec(summary)?.[1];
      const isHidden = source && !viewer.owns(source);
      return { ...entry, summary: isHidden ? summary.replace(` from ${source} `, " from another account ") : summary };
    }),
  };
}
