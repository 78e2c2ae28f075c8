import { readFileSync } from "node:fs";
import { toRaw } from "../../languages/model/convert.ts";
import { defineClass, type MethodDescription, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { childElements, type XmlElement } from "../../xml/element.ts";
import { parseXml } from "../../xml/parse.ts";
import { ScriptDatabase } from "../datasources/database.ts";
import type { Definitions } from "../definitions/definitions.ts";
import type { MappingSummary } from "../exchange.ts";
import { currentSession } from "../model/current.ts";
import { method } from "./describe.ts";

const SECRET_NAME = /^databases$|passw|pwd|secret|token|credential|(api|private|access).?key/i;
const URL_WITH_PASSWORD = /\/\/[^/\s]*:[^/\s]*@|[?&;]password=/i;

/** A node of the settings tree. Names are matched without case. */
class ContextNode implements ScriptObject {
  readonly children = new Map<string, Value>();

  constructor(readonly name: string) {}

  get scriptClass(): ScriptClass {
    return CONTEXT_NODE_CLASS;
  }

  child(name: string): ContextNode {
    const known = this.children.get(name.toLowerCase());
    const node = known instanceof ContextNode ? known : new ContextNode(name);
    this.children.set(name.toLowerCase(), node);
    return node;
  }

  find(path: string): Value {
    let found: Value = this;
    for (const step of path.toLowerCase().split("/").filter(Boolean)) {
      found = found instanceof ContextNode ? found.children.get(step) : undefined;
    }
    return found ?? null;
  }

  merge(element: XmlElement): void {
    for (const [name, value] of element.attributes) {
      if (!SECRET_NAME.test(name) && !URL_WITH_PASSWORD.test(value)) this.children.set(name.toLowerCase(), value);
    }
    for (const child of childElements(element)) if (!SECRET_NAME.test(child.name)) this.child(child.name).merge(child);
  }
}

const roots = new WeakMap<Definitions, ContextNode>();

/** The tree holds `/homes/<account>` alone: the account's context.xml without its secrets, and its `web-apps`. */
export function resourceManagerOf(definitions: Definitions): Value {
  return roots.getOrInsertComputed(definitions, ({ spec: { account, contextFile: file, mappings }, limits }) => {
    const root = new ContextNode("");
    const home = root.child("homes").child(account);
    if (file) home.merge(parseXml(readFileSync(file), "context.xml", { limits }));
    const { children } = home.child("web-apps");
    for (const mapping of mappings)
      children.set(mapping.uri, { scriptClass: MAPPING_CLASS, ...mapping, account } as Mapping);
    return root;
  });
}

export const CONTEXT_NODE_CLASS: ScriptClass = defineClass<ContextNode>({
  name: "com.dynamide.resource.ContextNode",
  doc: "A node of the account's settings.",
  implements: ["com.dynamide.resource.IContext", "com.dynamide.resource.ResourceManager"],
  methods: {
    find: method(
      "(path: string): any",
      "The node or attribute at a path such as `/homes/acme/shop/currency`, or null.",
      (self, path) => self.find(toRaw(path)),
    ),
    getAttribute: method("(name: string): any", "A child node or attribute, or null.", (self, name) =>
      self.find(toRaw(name)),
    ),
    getContexts: method(
      "(): Record<string, any>",
      "The children, by lower-cased name.",
      (self) => new Map<Value, Value>(self.children),
    ),
    isUserLocalDeveloper: method("(...ignored: unknown[]): boolean", "Always false.", () => false),
    getKey: method("(): string", "Its name.", (self) => self.name),
    openDatabase: method(
      "(name: string, session?: Session): RDBDatabase",
      "The same as `session.getDatabase`.",
      (_, name) => new ScriptDatabase(currentSession(), toRaw(name)),
    ),
    getStaticRoot: method("(): string", 'Always "": applications see no folders of the server.', () => ""),
  },
  toText: (self) => self.name,
});

interface Mapping extends MappingSummary, ScriptObject {
  readonly account: string;
}

const part = (doc: string, read: (self: Mapping) => string): MethodDescription<Mapping> =>
  method("(): string", doc, read);

export const MAPPING_CLASS = defineClass<Mapping>({
  name: "com.dynamide.resource.WebAppEntry",
  doc: "A URI mapping of the account.",
  methods: {
    getURI: part("The URI.", (self) => self.uri),
    getAppname: part("The application.", (self) => self.application),
    getAssembly: part("The assembly's basename.", (self) => self.basename),
    getInterface: part('The interface that it asks for, or "".', (self) => self.interface),
    getBuild: part('The build that it asks for, or "".', (self) => self.build),
    getHome: part("The account.", (self) => self.account),
    getWebappsFullPath: part(
      "The account's mapping file, below the resource root.",
      (self) => `homes/${self.account}/web-apps.xml`,
    ),
  },
  toText: (self) => `${self.uri} ${self.basename}/${self.application}`,
});
