import type { AssemblyIdentity } from "../assembly/identity.ts";
import { identityOf } from "../assembly/identity.ts";
import { appElements, uriKey } from "../routing/web-apps.ts";
import { decodeText } from "../xml/decode.ts";
import { childElement, childElements, settingOf, type XmlElement } from "../xml/element.ts";
import type { Plan } from "./plan.ts";
import { Refusal } from "./releases.ts";
import { element, XmlDocument } from "./xml-edit.ts";

const EMPTY_FILE = '<?xml version="1.0" encoding="UTF-8"?>\n<web-apps>\n</web-apps>\n';

/** Edits the entries of one web-apps.xml, within a plan. */
export class MappingEditor {
  readonly #document: XmlDocument;

  constructor(
    private readonly plan: Plan,
    private readonly name: string,
  ) {
    const path = plan.before.root.files.describe(name);
    if (name.startsWith("../")) {
      throw new Refusal(
        "conflict",
        `${path} lies outside the resource root, so it is not edited for you. Edit it first`,
      );
    }
    const bytes = plan.read(name);
    this.#document = new XmlDocument(bytes && decodeText(bytes).trim() ? bytes : Buffer.from(EMPTY_FILE), path);
  }

  has(uri: string): boolean {
    return this.#find(uri) !== undefined;
  }

  add(settings: Readonly<Record<string, string | false | undefined>>): void {
    const lines = Object.entries(settings).flatMap(([name, value]) => (value ? [`\t${element(name, value)}`] : []));
    const { root } = this.#document;
    if (root.name === "app") throw new Refusal("conflict", `${root.file} is one bare <app>: put it inside <web-apps>`);
    this.#document.append(root, ["<app>", ...lines, "</app>"]);
    this.#save();
  }

  remove(uri: string): void {
    for (let entry = this.#find(uri); entry; entry = this.#find(uri)) this.#document.remove(entry);
    this.#save();
  }

  /** Without a value, the setting goes. */
  set(uri: string, name: string, value: string | undefined): void {
    const entry = this.#find(uri);
    if (entry && value === undefined) this.#document.unset(entry, name);
    else if (entry && value !== undefined) this.#document.set(entry, name, value);
    this.#save();
  }

  /** An `<ASSEMBLY>` in the nested form stays in that form. */
  pin(uri: string, assembly: AssemblyIdentity): void {
    const nested = (): XmlElement | undefined => {
      const entry = this.#find(uri);
      const found = entry && childElement(entry, "ASSEMBLY");
      const isSimple = found && childElements(found).every(({ name }) => /^(basename|interface|build)$/.test(name));
      return isSimple && settingOf(found, "basename") === assembly.basename ? found : undefined;
    };
    if (!nested()) this.set(uri, "ASSEMBLY", identityOf(assembly));
    for (const name of ["build", "interface"] as const) {
      const found = nested();
      if (found && (name === "build" || settingOf(found, name)))
        this.#document.set(found, name, String(assembly[name]));
    }
    this.#save();
  }

  /** Of two entries for one URI, the later is the one in use. */
  #find(uri: string): XmlElement | undefined {
    const keyOf = (written: string): string => uriKey(written.split("/").filter(Boolean).join("/"));
    return appElements(this.#document.root).findLast((entry) => {
      const written = settingOf(entry, "URI");
      return written && keyOf(written) === keyOf(uri);
    });
  }

  #save(): void {
    this.plan.write(this.name, this.#document.bytes);
  }
}
