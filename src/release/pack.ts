import { createReadStream } from "node:fs";
import { resolve } from "node:path";
import { type Assembly, applicationNames, BUNDLE } from "../assembly/assembly.ts";
import { identityOf } from "../assembly/identity.ts";
import { CopalError, Problems } from "../problem.ts";
import { WEB_APPS } from "../routing/web-apps.ts";
import { memoryFile } from "../volume/memory.ts";
import { statOf } from "../volume/stamp.ts";
import type { VolumeFile } from "../volume/volume.ts";
import { readXml } from "../xml/parse.ts";
import { imageMark, imageOffset } from "./image.ts";
import { claimsOf } from "./merge.ts";
import { packableFiles } from "./packable.ts";
import { linkAll, refuseErrors } from "./review.ts";
import { runTrials } from "./trials.ts";
import { usesBy } from "./usage.ts";
import type { View } from "./view.ts";
import { element } from "./xml-edit.ts";
import { writeZip, type ZipOptions } from "./zip-writer.ts";

const WAR_ROOT = "WEB-INF/root";
const WAR_ACCOUNT = "local";
const WEB_XML = `<?xml version="1.0" encoding="UTF-8"?>
<web-app>
  <servlet>
    <servlet-name>dynamide</servlet-name>
    <servlet-class>com.dynamide.DynamideServlet</servlet-class>
    <init-param>
      <param-name>RESOURCE_ROOT</param-name>
      <param-value>${WAR_ROOT}</param-value>
    </init-param>
  </servlet>
  <servlet-mapping>
    <servlet-name>dynamide</servlet-name>
    <url-pattern>/*</url-pattern>
  </servlet-mapping>
</web-app>
`;

type Files = Map<string, VolumeFile>;

export interface PackRequest {
  readonly out: string;
  readonly form: "dependent" | "monolithic" | "war" | "executable";
  /** The copal executable that an `executable` starts with. */
  readonly runtime: string;
  /** Whether the view is where the imports are meant to be, so that a missing one is an error. */
  readonly hasImports: boolean;
  readonly skipTests: boolean;
}

/** Checks an assembly against the imports in a view, and writes it out. Gives the builds that it carries. */
export async function pack(
  assembly: Assembly,
  view: View,
  request: PackRequest,
  problems: Problems,
): Promise<string[]> {
  const { out, form } = request;
  if (statOf(out)?.isDirectory()) throw new CopalError(`${out} is a folder: give --out the name of a file`);
  if (resolve(out) === assembly.volume.locator.path)
    throw new CopalError("The release would overwrite its own source: choose another --out");
  const files = packableFiles(assembly.volume, problems);
  for (const [name, { label }] of files) if (label === resolve(out)) files.delete(name);
  await check(assembly, files, view, request, problems);

  const uses = form === "dependent" ? [] : await usesBy(view, [assembly]);
  const carried = uses.map(({ imported }) => imported).filter((it) => it !== view.root.registry.builtIn);
  for (const library of carried.filter((it) => !assembly.bundled.includes(it))) {
    for (const [name, file] of packableFiles(library.volume, problems)) {
      // An import lends neither its applications nor its own imports.
      if (!name.startsWith("apps/") && !name.startsWith(`${BUNDLE}/`))
        files.set(`${BUNDLE}/${identityOf(library)}/${name}`, file);
    }
  }
  if (form === "war") await writeZip(out, asWar(assembly, files, view));
  else if (form === "executable")
    await writeZip(out, files.set(WEB_APPS, imageMappings(assembly, view)), afterRuntime(request.runtime));
  else await writeZip(out, files);
  return carried.map(identityOf);
}

async function check(
  assembly: Assembly,
  files: Files,
  view: View,
  request: PackRequest,
  problems: Problems,
): Promise<void> {
  claimsOf(assembly, view.limits, problems, request.skipTests);
  const linking = new Problems();
  const applications = await linkAll([assembly], view, linking);
  const mayLack = request.form === "dependent" && !request.hasImports;
  for (const problem of linking.all) {
    const [lacking] = (mayLack && /^Cannot resolve .*?\)/.exec(problem.message)) || [];
    if (lacking)
      problems.info(problem, `${lacking} here, so test mode waits for the deploy. To run it now, use --root`);
    else problems.add(problem);
  }
  const isWhole = !linking.hasErrors && !request.skipTests;
  if (isWhole) problems.add(...(await runTrials(view, applications)).flat().flatMap((it) => it.problems));
  for (const [name, file] of isWhole || request.skipTests ? [] : files) {
    try {
      if (/^(apps\/[^/]+|(apps\/[^/]+\/)?resources\/widgets)\/[^/]+\.xml$/.test(name))
        readXml(file, { limits: view.limits });
    } catch (error) {
      problems.caught(error, { file: file.label });
    }
  }
  const advice =
    linking.hasErrors && !mayLack
      ? ". Imports come from --root, as --account sees it"
      : isWhole
        ? ". To pack it without test mode, use --skip-tests"
        : "";
  refuseErrors("invalid", `${identityOf(assembly)} is not packed${advice}`, problems.all);
}

function asWar(assembly: Assembly, files: Files, view: View): Files {
  const folder = `${WAR_ROOT}/homes/${WAR_ACCOUNT}/assemblies/${identityOf(assembly)}`;
  return new Map([
    ["WEB-INF/web.xml", memoryFile("web.xml", Buffer.from(WEB_XML))],
    [`${WAR_ROOT}/homes/${WEB_APPS}`, imageMappings(assembly, view)],
    ...files.entries().map(([name, file]) => [`${folder}/${name}`, file] as const),
  ]);
}

/** The assembly's own URIs, or else each application under its name. An only application has `/` as well. */
function imageMappings(assembly: Assembly, { limits }: View): VolumeFile {
  const claims = claimsOf(assembly, limits);
  const named = applicationNames(assembly).map((application) => ({
    uri: `/${application}`,
    application,
    isSecure: false,
  }));
  const entries = claims.length > 0 ? claims : named;
  const [first] = entries;
  if (!first) throw new CopalError(`${identityOf(assembly)} has no application to serve: pack it as a plain zip`);
  const takesRoot = entries.every(({ uri, application }) => application === first.application && uri !== "/");
  const front = { ...first, uri: "/", isSecure: entries.some(({ isSecure }) => isSecure) };
  const lines = [...entries, ...(takesRoot ? [front] : [])].map(({ uri, application, isSecure }) => {
    const settings = {
      URI: uri,
      APPNAME: application,
      ASSEMBLY: identityOf(assembly),
      HOME: WAR_ACCOUNT,
      ...(isSecure && { SECURE: "true" }),
    };
    return `  <app>${Object.entries(settings)
      .map(([name, value]) => element(name, value))
      .join("")}</app>\n`;
  });
  return memoryFile(WEB_APPS, Buffer.from(`<web-apps>\n${lines.join("")}</web-apps>\n`));
}

/** The runtime may carry an image already, which is left behind. */
function afterRuntime(runtime: string): ZipOptions {
  const stats = statOf(runtime);
  if (!stats?.isFile()) throw new CopalError("No such file", { file: runtime });
  const size = imageOffset(runtime) ?? stats.size;
  const chunks = createReadStream(runtime, { end: size - 1, highWaterMark: 1024 * 1024 });
  return { prefix: { size, chunks }, comment: imageMark(size), mode: 0o755 };
}
