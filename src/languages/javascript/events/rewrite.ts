import { type Identifier, type Literal, type Node, type Pattern, type Program, parse } from "acorn";
import { messageOf } from "../../../problem.ts";
import { ScriptError } from "../../model/errors.ts";
import type { Translation } from "../typescript.ts";

export type UnitKind = "event" | "top-level" | "module";

export interface Import {
  readonly specifier: string;
  readonly names: readonly string[];
  /** In the author's file. */
  readonly line: number;
}

export interface Rewritten {
  /** An expression for a `Factory`, whose lines are those of the translation. */
  readonly code: string;
  readonly imports: readonly Import[];
  /** Absent when `export *` adds more. */
  readonly exportNames: ReadonlySet<string> | undefined;
}

type Statement = Program["body"][number];

const DEFAULT = "__copalDefault";

/**
 * Turns an ES module into a function, so that it is compiled once and still runs afresh for each session.
 * Imports and exports become getters, which keeps them live, and a session's globals come in through `with`.
 */
export function rewrite(translation: Translation, file: string, kind: UnitKind): Rewritten {
  const rewriter = new Rewriter(translation, kind);
  const program = parseUnit(translation, file, kind);
  for (const statement of program.body) rewriter.visit(statement);
  if (/\bimport\s*[(.]/.test(translation.code)) {
    for (const node of descendantsOf(program)) {
      const isMeta = node.type === "MetaProperty" && translation.code.startsWith("import", node.start);
      if (isMeta) rewriter.replace(node.start, node.end, "Object()");
      if (node.type === "ImportExpression")
        rewriter.replace(node.start, node.start + "import".length, "__copal.import");
    }
  }
  return rewriter.finish();
}

function descendantsOf(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) {
    for (const child of Object.values(node).flat()) if (typeof child?.type === "string") nodes.push(child);
  }
  return nodes;
}

function parseUnit({ code, fileLineOf }: Translation, file: string, kind: UnitKind): Program {
  try {
    return parse(code, {
      ecmaVersion: 2025,
      sourceType: "module",
      locations: true,
      allowReturnOutsideFunction: kind !== "module",
      allowAwaitOutsideFunction: false,
    });
  } catch (error) {
    const line = fileLineOf((error as { loc?: { line: number } }).loc?.line ?? 1);
    throw new ScriptError(`SyntaxError: ${messageOf(error).replace(/ \(\d+:\d+\)$/, "")}`, { at: { file, line } });
  }
}

class Rewriter {
  readonly #edits: { start: number; end: number; text: string }[] = [];
  readonly #imports: Import[] = [];
  /** Local names and exported names, each with the expression that gives its value. */
  readonly #bindings = new Map<string, string>();
  readonly #exports = new Map<string, string>();
  readonly #declared = new Set<string>();
  readonly #reexported: number[] = [];

  constructor(
    private readonly translation: Translation,
    private readonly kind: UnitKind,
  ) {}

  visit(node: Statement): void {
    if (node.type === "ImportDeclaration") {
      const names = node.specifiers.map((item) => {
        if (item.type === "ImportNamespaceSpecifier") return undefined;
        return item.type === "ImportSpecifier" ? nameOf(item.imported) : "default";
      });
      const from = this.#import(node, node.source, names);
      for (const [index, { local }] of node.specifiers.entries()) this.#bindings.set(local.name, from(names[index]));
    } else if (node.type === "ExportAllDeclaration") {
      const from = this.#import(node, node.source, []);
      if (node.exported) this.#exports.set(nameOf(node.exported), from(undefined));
      else this.#reexported.push(this.#imports.length - 1);
    } else if (node.type === "ExportDefaultDeclaration") {
      this.#exportDefault(node);
    } else if (node.type !== "ExportNamedDeclaration") {
      for (const name of declaredBy(node)) this.#declared.add(name);
    } else if (node.declaration) {
      this.replace(node.start, node.declaration.start, ";");
      for (const name of declaredBy(node.declaration)) this.#exports.set(name, name);
      this.visit(node.declaration);
    } else {
      const names = node.specifiers.map(({ local }) => nameOf(local));
      const from = node.source ? this.#import(node, node.source, names) : String;
      if (!node.source) this.replace(node.start, node.end, ";");
      for (const { local, exported } of node.specifiers) this.#exports.set(nameOf(exported), from(nameOf(local)));
    }
  }

  /** Keeps the line breaks of what it replaces. */
  replace(start: number, end: number, text: string): void {
    this.#edits.push({ start, end, text: text + this.translation.code.slice(start, end).replace(/[^\r\n]/g, "") });
  }

  finish(): Rewritten {
    const original = this.translation.code;
    let body = "";
    let copied = original.startsWith("#!") ? original.search(/$/m) : 0;
    for (const { start, end, text } of this.#edits.sort((left, right) => left.start - right.start)) {
      body += original.slice(copied, start) + text;
      copied = end;
    }
    body += original.slice(copied);
    const published = this.#published();
    const needsLink = published.length > 0 || this.#imports.length > 0;
    const link = needsLink ? `__copal.link({${published}},${this.#imports.length},[${this.#reexported}]);` : "";
    const bindings = this.#bindings.size > 0 ? `with({${gettersFor(this.#bindings)}})` : "";
    const scopes = `with(__copalGlobals)with(__copalVariables)${bindings}`;
    return {
      code: `function(__copal,__copalGlobals,__copalVariables){${scopes}return function(){"use strict";${link}${body}\n}}`,
      imports: this.#imports,
      exportNames: this.#reexported.length > 0 ? undefined : new Set(this.#exports.keys()),
    };
  }

  #published(): string[] {
    if (this.kind !== "top-level") return this.kind === "module" ? gettersFor(this.#exports) : [];
    const names = [...this.#declared, ...this.#bindings.keys()];
    const setters = names.map((name) => `set ${name}(__copalValue){${name}=__copalValue}`);
    return [...gettersFor(names.map((name) => [name, name])), ...setters];
  }

  /** Records an import, and gives a way to write each of its names, or its namespace. */
  #import(node: Node, source: Literal, names: (string | undefined)[]): (name: string | undefined) => string {
    const namespace = `__copal.imports[${this.#imports.length}]`;
    const line = this.translation.fileLineOf(node.loc?.start.line ?? 1);
    this.#imports.push({ specifier: String(source.value), names: names.filter((name) => name !== undefined), line });
    this.replace(node.start, node.end, ";");
    return (name) => (name === undefined ? namespace : `${namespace}[${JSON.stringify(name)}]`);
  }

  #exportDefault(node: Extract<Statement, { type: "ExportDefaultDeclaration" }>): void {
    const { declaration } = node;
    const [name] = declaredBy(declaration);
    this.#exports.set("default", name ?? DEFAULT);
    // The expression may be in parentheses, which its node leaves out.
    const keywords = /^export(?:\s|\/\*.*?\*\/)+default/s.exec(
      this.translation.code.slice(node.start, declaration.start),
    );
    this.replace(node.start, node.start + (keywords?.[0].length ?? 0), name ? ";" : `;const ${DEFAULT}=`);
    this.replace(node.end, node.end, ";");
  }
}

function gettersFor(values: Iterable<readonly [name: string, expression: string]>): string[] {
  return [...values].map(([name, expression]) => `get ${JSON.stringify(name)}(){return ${expression}}`);
}

function nameOf(node: Identifier | Literal): string {
  return node.type === "Identifier" ? node.name : String(node.value);
}

function declaredBy(
  node: Statement | Extract<Statement, { type: "ExportDefaultDeclaration" }>["declaration"],
): string[] {
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => boundBy(id));
  return (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id ? [node.id.name] : [];
}

function boundBy(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap((property) =>
        boundBy(property.type === "Property" ? property.value : property),
      );
    case "ArrayPattern":
      return pattern.elements.flatMap(boundBy);
    case "RestElement":
      return boundBy(pattern.argument);
    case "AssignmentPattern":
      return boundBy(pattern.left);
    default:
      return [];
  }
}
