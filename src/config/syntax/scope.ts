import { dirname, resolve } from "node:path";
import type { Limits } from "../../limits.ts";
import { CopalError, type Location, type Problems } from "../../problem.ts";
import type { Pattern } from "../types.ts";
import type { Names, Value } from "./expression.ts";
import type { Source } from "./source.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/** One pass over a host mapping file, or over a web-app's descriptors: what it may reach, and what it found. */
export interface Reading {
  readonly source: Source;
  readonly environment: Environment;
  readonly limits: Limits;
  readonly problems: Problems;
  /** The first use of each setting that only a JVM has a use for. */
  readonly ignored: Map<string, Location>;
  /** Set for the files of an archive, which are a tenant's and not the operator's. */
  readonly confinement?: Confinement;
  isPartial: boolean;
}

export interface Confinement {
  compile(source: string, ignoresCase: boolean): Pattern;
  /** Counts work, in units of one setting, and throws when there has been too much. */
  spend(units: number): void;
}

/** A host's or a web-app's. Once shut, it stays shut. */
export interface Gate {
  closed?: string;
}

/** What is in force at one point of a file. */
export interface Scope {
  readonly reading: Reading;
  readonly variables: ReadonlyMap<string, Value>;
  /** Where the relative paths of imports start. */
  readonly directory: string;
  /** The imports that led here, outermost first. */
  readonly imports: readonly { readonly path: string; readonly at: Location }[];
  readonly gate?: Gate;
}

const CHARACTERS_PER_UNIT = 64;

export function withVariables(scope: Scope, variables: Readonly<Record<string, Value>>): Scope {
  scope.reading.confinement?.spend(scope.variables.size + Object.keys(variables).length);
  return { ...scope, variables: new Map([...scope.variables, ...Object.entries(variables)]) };
}

/** What the expressions of a file can name. */
export function namesIn({ variables, reading }: Scope, file: string): Names {
  const fromEnvironment = (name: string): Value =>
    Object.hasOwn(reading.environment, name) ? reading.environment[name] : undefined;
  const variable = (name: string): Value => {
    if (name === "__FILE__") return reading.source.pathOf(file);
    if (name === "__DIR__") return dirname(reading.source.pathOf(file));
    const value =
      variables.get(`${variables.get("server.id")}.${name}`) ??
      variables.get(`${variables.get("cluster.id")}.${name}`) ??
      variables.get(name) ??
      fromEnvironment(name.replace(/^env\./, ""));
    reading.confinement?.spend(1 + String(value).length / CHARACTERS_PER_UNIT);
    return value;
  };
  const call = (name: string, [first, second]: readonly Value[]): Value => {
    if (/^rvar0?$/.test(name)) return variable(String(first));
    if (name === "getenv") return fromEnvironment(String(first));
    if (name === "file_lookup") return first && resolve(String(second ?? variable("__DIR__")), String(first));
    if (/^(class_exists|resin\.is\w+)$/.test(name)) return false;
    if (/^java\.is\w+$/.test(name)) return true;
    const [, owner, property] = /^(.+)\.get(\w+)$/.exec(name) ?? [];
    if (property) return variable(`${owner}.${property.replace(/^./, (initial) => initial.toLowerCase())}`);
    throw new CopalError(`There is no function ${name}(): use a variable or an environment variable`);
  };
  return { variable, call };
}
