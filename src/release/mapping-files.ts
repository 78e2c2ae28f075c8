import { checkedAccount } from "../assembly/identity.ts";
import { limitName } from "../limits.ts";
import { Problems } from "../problem.ts";
import { readWebApps, WEB_APPS } from "../routing/web-apps.ts";
import { memoryFile } from "../volume/memory.ts";
import { assertWithinAllowance } from "../xml/allowance.ts";
import { decodeText, decodeXml, encodingOf } from "../xml/decode.ts";
import { parseXml } from "../xml/parse.ts";
import { homeFile } from "./merge.ts";
import type { Intent, Plan } from "./plan.ts";
import { type MappingFile, type MappingFileName, Refusal, type WriteMappingsRequest } from "./releases.ts";
import { refuseErrors } from "./review.ts";
import { buildsNamed } from "./shelf.ts";
import { encoded } from "./xml-edit.ts";

export function readMappingFile(plan: Plan, { account, assembly }: MappingFileName): MappingFile {
  if (account !== undefined) checkedAccount(account);
  const installed = assembly === undefined ? undefined : buildsNamed(plan.before, account, assembly)[0];
  const isWritable = installed?.assembly.volume.locator.kind !== "zip";
  const listed = account === undefined ? plan.before.globalFile : homeFile(account);
  const name = installed ? `${installed.name}${isWritable ? "" : "!"}/${WEB_APPS}` : listed;
  const own = installed?.assembly.volume.file(WEB_APPS);
  if (own && own.size > plan.before.limits.xmlSize)
    throw new Refusal("invalid", `${name} has ${own.size} bytes, over the ${limitName("xmlSize")} limit`);
  const bytes = installed ? own?.bytes() : plan.read(name);
  const revision = Bun.SHA256.hash(bytes ?? "", "hex");
  return { name, text: bytes ? textOf(bytes, name) : "", revision, isWritable: isWritable && !name.startsWith("../") };
}

/** A damaged file must still open, to be mended. */
function textOf(bytes: Uint8Array, name: string): string {
  try {
    return decodeXml(bytes, name);
  } catch {
    return decodeText(bytes);
  }
}

export function planMappingEdit(plan: Plan, request: WriteMappingsRequest): Intent {
  const { name, revision, isWritable } = readMappingFile(plan, request);
  if (!isWritable) throw new Refusal("invalid", `${name} cannot be edited here: change its source, and deploy that`);
  if (revision !== request.baseRevision)
    throw new Refusal("conflict", `${name} has changed since you opened it. Open it again`);
  const { root, limits } = plan.before;
  const file = root.files.describe(name);
  const problems = new Problems();
  try {
    const declared = encodingOf(Buffer.from(request.text), file);
    const bytes = encoded(request.text, declared.startsWith("utf-") ? "utf-8" : declared);
    if (request.account !== undefined) assertWithinAllowance(bytes, file, limits);
    const top = parseXml(bytes, file, { limits });
    if (top.name !== "web-apps") problems.error(top, `The file must be one <web-apps>, not <${top.name}>`);
    readWebApps(memoryFile(file, bytes), limits, problems);
    plan.write(name, bytes);
  } catch (error) {
    problems.caught(error, { file });
  }
  refuseErrors("invalid", `${name} has errors`, problems.all);
  plan.notes.add(...problems.all);
  return { action: "edit", account: request.account, summary: `Edited ${name}`, ifUnchanged: `${name} is unchanged` };
}
