import type { SecurityConstraint, UrlPattern } from "../config/types.ts";
import { holds, type RewriteContext } from "./rewrite-conditions.ts";
import { UrlPatternTable } from "./url-patterns.ts";

/** What the security constraints ask of a request. */
export interface Demands {
  readonly isRefused: boolean;
  readonly needsTls: boolean;
  /** The visitor needs one role from each list, where `*` is any signed-in user. */
  readonly roles: readonly (readonly string[])[];
  readonly matched: readonly SecurityConstraint[];
}

interface Match {
  readonly constraint: SecurityConstraint;
  readonly specificity: number;
}

export class Constraints {
  readonly #tables: readonly (readonly [SecurityConstraint, UrlPatternTable<UrlPattern>])[];

  constructor(constraints: readonly SecurityConstraint[]) {
    this.#tables = constraints.map((constraint) => [constraint, new UrlPatternTable(constraint.patterns)]);
  }

  /** `aliases` are other spellings of the same resource. They add the constraints that `path` slips past. */
  demands(path: string, aliases: readonly string[], context: RewriteContext): Demands {
    const direct = this.#matches(path, context);
    const isNew = ({ constraint }: Match): boolean => !direct.some((match) => match.constraint === constraint);
    const groups = [direct, ...aliases.map((alias) => this.#matches(alias, context).filter(isNew))];
    const matched = [...new Set(groups.flat().map(({ constraint }) => constraint))];
    // Each file is weighed alone, so that an archive's own cannot lift what the operator's demands.
    const byFile = groups.flatMap((group) => [...Map.groupBy(group, ({ constraint }) => constraint.at.file).values()]);
    const roles = byFile.flatMap(rolesOf);
    const fails = ({ conditions }: SecurityConstraint): boolean => !conditions.every((it) => holds(it, path, context));
    return {
      isRefused: roles.some((list) => list.length === 0) || matched.some(fails),
      needsTls: matched.some(({ needsTls }) => needsTls),
      roles,
      matched,
    };
  }

  #matches(path: string, context: RewriteContext): Match[] {
    return this.#tables.flatMap(([constraint, table]) => {
      const entry = table.match(path)?.entry;
      return entry && coversMethod(constraint, context) ? [{ constraint, specificity: specificityOf(entry) }] : [];
    });
  }
}

/** A page answers other methods too, so what may not be read with GET may not be read with them either. */
function coversMethod({ methods }: SecurityConstraint, context: RewriteContext): boolean {
  return methods === undefined || methods.includes("GET") || methods.includes(context.method);
}

function specificityOf(url: UrlPattern): number {
  if ("regexp" in url || url.pattern === "/" || url.pattern.startsWith("*")) return 0;
  return url.pattern.endsWith("/*") ? url.pattern.length - 2 : Infinity;
}

/** The most specific pattern decides, which is how a constraint that asks nothing opens part of a guarded tree. */
function rolesOf(matches: readonly Match[]): (readonly string[])[] {
  const deciding = matches.filter(({ constraint: it }) => it.roles || (!it.needsTls && it.conditions.length === 0));
  const highest = Math.max(...deciding.map(({ specificity }) => specificity));
  const lists = deciding.flatMap(({ constraint: { roles }, specificity }) =>
    roles && specificity === highest ? [roles] : [],
  );
  if (lists.length === 0) return [];
  return [lists.some((list) => list.length === 0) ? [] : lists.flat()];
}
