import { CopalError, formatLocation, messageOf } from "../../problem.ts";
import { readWithinAllowance } from "../../xml/allowance.ts";
import { decodeText } from "../../xml/decode.ts";
import { isTrue } from "./expression.ts";
import { filesOf, importedFrom, MissingImportError } from "./imports.ts";
import { type Node, nodeOf } from "./node.ts";
import { parseProperties } from "./properties.ts";
import { type Reading, type Scope, withVariables } from "./scope.ts";
import { Setting } from "./setting.ts";
import type { SourceFile } from "./source.ts";

const DEEPEST_IMPORT = 32;

export function readNode(file: SourceFile, { limits }: Reading): Node {
  return nodeOf(readWithinAllowance(file, { lazy: true, limits }));
}

/** The settings that nodes stand for, once imports, conditions and assignments have been carried out. */
export class Expansion {
  readonly settings: Setting[] = [];

  /** `scope` moves on with each assignment. */
  constructor(public scope: Scope) {}

  add(nodes: readonly Node[]): this {
    for (const node of nodes) {
      this.scope.reading.confinement?.spend(1);
      const setting = new Setting(node, this.scope);
      if (node.name === "prologue") this.add(node.children);
      else if (node.name.startsWith("resin:")) this.#carryOut(setting);
      else this.settings.push(setting);
    }
    return this;
  }

  #carryOut(directive: Setting): void {
    if (directive.name === "resin:if") this.add(directive.guard(branchOf) ?? []);
    else if (directive.name === "resin:choose") this.add(directive.guard(chosenBranchOf) ?? []);
    else if (directive.name === "resin:set") directive.attempt(() => this.#set(directive));
    else if (directive.name === "resin:properties") this.#eachFile(directive, (file) => this.#define(directive, file));
    else if (/:(import|include)$/.test(directive.name))
      this.#eachFile(directive, (file) => this.#import(directive, file));
    else directive.close(`<${directive.name}> belongs inside <resin:choose>`);
  }

  #set(directive: Setting): void {
    const name = directive.child("var")?.text();
    if (name === undefined) {
      for (const node of directive.node.children) this.#assign(node.name, new Setting(node, this.scope).optionalText());
      return;
    }
    const fallback = directive.child("default");
    const value = directive.child("value") ?? fallback ?? directive;
    if (value !== fallback || !this.scope.variables.has(name)) this.#assign(name, value.optionalText());
  }

  #assign(name: string, value: string | undefined): void {
    this.scope = withVariables(this.scope, { [name]: value });
  }

  #define(directive: Setting, file: SourceFile): void {
    const { xmlSize } = this.scope.reading.limits;
    if (file.size > xmlSize) directive.fail(`${file.label} is over the xml-size limit of ${xmlSize}`);
    const properties = parseProperties(decodeText(file.bytes()), directive.child("mode")?.optionalText());

    this.scope = withVariables(this.scope, properties);
  }

  #import(directive: Setting, file: SourceFile): void {
    const { imports, reading } = this.scope;
    if (imports.some(({ path }) => path === file.label) || imports.length > DEEPEST_IMPORT) {
      const chain = [...imports.map(({ path }) => path), file.label].join(" -> ");
      directive.fail(`The imports go round in a circle: ${chain}`);
    }
    const { children } = readImported(directive, () => readNode(file, reading));
    this.scope = { ...this.scope, imports: [...imports, { path: file.label, at: directive.at }] };
    this.add(children);
    this.scope = { ...this.scope, imports };
  }

  #eachFile(directive: Setting, use: (file: SourceFile) => void): void {
    const recovers = directive.child("recover")?.attempt((setting) => setting.flag());
    const tolerate = (work: () => void): void => {
      try {
        work();
      } catch (error) {
        const { reading, variables } = this.scope;
        const at = (error instanceof CopalError && error.at) || directive.at;
        if (error instanceof MissingImportError && variables.has(REHEARSAL)) return;

        if (recovers) reading.problems.warning(at, messageOf(error));
        else directive.close(messageOf(error), at);
      }
    };
    tolerate(() => {
      for (const file of filesOf(directive)) tolerate(() => use(file));
    });
  }
}

/** A variable that no file can name, set while a regexp host is read with made-up groups to find its faults. */
export const REHEARSAL = " rehearsal";

function readImported(directive: Setting, read: () => Node): Node {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof CopalError)) throw error;
    const origin = `imported at ${formatLocation(directive.at)}${importedFrom(directive)}`;
    throw new CopalError(`${error.message} (${origin})`, error.at);
  }
}

function branchOf(conditional: Setting): readonly Node[] | undefined {
  const test = conditional.child("test") ?? conditional.fail(`<${conditional.name}> needs a test`);
  return isTrue(test.optionalText()) ? conditional.node.children.filter((node) => node !== test.node) : undefined;
}

function chosenBranchOf(choose: Setting): readonly Node[] | undefined {
  for (const node of choose.node.children) {
    const option = new Setting(node, choose.scope);
    if (node.name === "resin:otherwise") return node.children;
    if (node.name !== "resin:when") option.fail("<resin:choose> holds only <resin:when> and <resin:otherwise>");
    const branch = branchOf(option);
    if (branch) return branch;
  }
  return undefined;
}
