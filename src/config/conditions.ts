import { isBlock } from "./network.ts";
import { patternOf } from "./patterns.ts";
import { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { Condition } from "./types.ts";

type Reader = (block: Block, setting: Setting) => Condition;

/** A condition is tested on every request, not once. */
const COST_OF_CONDITION = 250;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

const named =
  (kind: "header" | "cookie" | "query-param", key = "name"): Reader =>
  (block, setting) => {
    const [name, regexp] = [block.need(setting, key), block.last("regexp", "value")];
    return { kind, name: kind === "header" ? headerNameOf(name) : name.text(), regexp: regexp && patternOf(regexp) };
  };
const all: Reader = (block) => ({ kind: "and", conditions: conditionsIn(block) });
const any: Reader = (block) => ({ kind: "or", conditions: conditionsIn(block) });
const none: Reader = (block, setting) => {
  const [only, ...others] = conditionsIn(block);
  return only && others.length === 0 ? not(only) : setting.fail(`<${setting.name}> takes exactly one condition`);
};

/** Resin 3.1 writes each test as an attribute of `when` or `unless`. */
const when: Reader = (block, setting) => {
  const conditions: Condition[] = [
    ...(["header", "cookie", "query-param"] as const).flatMap((kind) =>
      block.last(kind) ? [named(kind, kind)(block, setting)] : [],
    ),
    ...block.all("method").map(methodOf),
    ...block.all("secure").map((secure) => secureIf(secure.flag())),
    ...block.all("remote-addr").map((address) => networkIn([address])),
  ];
  block.finishStrictly(setting.name);
  return conditions.length > 0 ? { kind: "and", conditions } : setting.fail(`<${setting.name}> tests nothing`);
};

const READERS: Readonly<Record<string, Reader>> = {
  IfFileExists: () => ({ kind: "file-exists" }),
  IfHeader: named("header"),
  IfCookie: named("cookie"),
  IfQueryParam: named("query-param"),
  IfMethod: (block, setting) => methodOf(setting.node.text ? setting : block.need(setting, "value", "method")),
  IfSecure: (block, setting) => secureIf((block.last("value") ?? setting).flag()),
  IfNetwork: (block, setting) => networkIn([setting, ...block.all("value")]),
  And: all,
  Or: any,
  Not: none,
  NotAnd: (block, setting) => not(all(block, setting)),
  NotOr: (block, setting) => not(any(block, setting)),
  and: all,
  or: any,
  not: none,
  when,
  unless: (block, setting) => not(when(block, setting)),
};

/** Throws for one that cannot be tested. */
export function conditionsIn(parent: Block): Condition[] {
  return parent.all(...Object.keys(READERS)).map((setting) => {
    setting.scope.reading.confinement?.spend(COST_OF_CONDITION);
    const block = Block.of(setting);
    const condition = (READERS[setting.name] as Reader)(block, setting);
    block.finishStrictly(setting.name);
    return condition;
  });
}

export function not(condition: Condition): Condition {
  return { kind: "not", condition };
}

export function headerNameOf(setting: Setting): string {
  return HEADER_NAME.test(setting.text()) ? setting.text() : setting.refuse("the name of a header");
}

export function addressBlocksOf(setting: Setting): string[] {
  const blocks = setting.words();
  return blocks.every(isBlock) ? blocks : setting.refuse("addresses or CIDR blocks, such as 10.0.0.0/8");
}

export function networkIn(settings: readonly Setting[]): Condition {
  const blocks = settings.flatMap(addressBlocksOf);
  if (blocks.length === 0) settings[0]?.fail(`<${settings[0].name}> names no address`);
  return { kind: "network", blocks };
}

function methodOf(setting: Setting): Condition {
  return { kind: "method", method: setting.text().toUpperCase() };
}

function secureIf(isSecure: boolean): Condition {
  return isSecure ? { kind: "secure" } : not({ kind: "secure" });
}
