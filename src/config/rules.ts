import { conditionsIn, headerNameOf } from "./conditions.ts";
import { patternOf } from "./patterns.ts";
import { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { HeaderRule, RewriteRule } from "./types.ts";

type ActionOf<Rule> = Rule extends unknown ? Omit<Rule, "regexp" | "conditions" | "at" | "headers"> : never;
type Reader = (block: Block, rule: Setting) => ActionOf<RewriteRule>;

/** The server frames each response itself. */
const FRAMING_HEADER = /^(content-(length|encoding|range)|transfer-encoding|connection|upgrade)$/i;

/** Each use copies a part of the request's path. */
const MOST_GROUPS_IN_TARGET = 32;
/** Resin's other filters. They change headers or the request's attributes, and decide nothing. */
const SKIPPED = [
  "AddHeader",
  "SetVary",
  "SetRequestSecure",
  "SetRequestCharacterEncoding",
  "SetResponseCharacterEncoding",
];

const dispatch: Reader = (block, rule) => {
  const target = block.text("target");
  if (target !== undefined && !block.last("regexp") && /\\\.|^\^|\|/.test(target)) {
    rule.warn(
      `The target "${target}" looks like a regular expression. As written, this rule sends every request to that ` +
        `path, and later rules are never reached: write regexp= in place of target=`,
    );
  }
  return { kind: "dispatch", target };
};

const forward: Reader = (block, rule) => {
  const target = block.need(rule, "target", "absolute-target");
  if (target.name === "absolute-target" && rule.scope.reading.confinement) {
    target.fail("A file in an archive cannot forward outside its web-app: write target= in place of absolute-target=");
  }
  return { kind: "forward", target: target.text(), isAbsolute: target.name === "absolute-target" };
};

const redirect =
  (status: number): Reader =>
  (block, rule) => ({ kind: "redirect", status, target: block.need(rule, "target").text() });

const refuse =
  (status: number): Reader =>
  () => ({ kind: "refuse", status });

const setHeader: Reader = (block, rule) => {
  const [name, value] = [block.need(rule, "name"), block.need(rule, "value")];
  if (FRAMING_HEADER.test(name.text())) name.fail(`A rule cannot set ${name.text()}, which the server works out`);
  const text = value.text().replace(/\s+/g, " ");
  if (/[^ -~]/.test(text)) value.refuse("printable ASCII");
  return { kind: "set-header", name: headerNameOf(name), value: text };
};

const proxy: Reader = (block, rule) => {
  if (rule.scope.reading.confinement)
    rule.fail("A file in an archive cannot configure a proxy: move the rule to the host mapping file");
  block.need(rule, "address", "addresses");
  const backends = block.all("address", "addresses").flatMap((setting) =>
    setting.words().map((address) => {
      const url = URL.parse(address.includes("://") ? address : `http://${address}`);
      const isOrigin = url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`;
      return isOrigin ? url.origin : setting.refuse("host:port, or an http or https URL with no path");
    }),
  );
  if (backends.length === 0) rule.fail("<HttpProxy> names no address");
  for (const tuning of block.all("connect-timeout", "socket-timeout", "idle-time", "recover-time")) tuning.ignore();
  return { kind: "proxy", backends, target: block.text("target") };
};

const unsupported =
  (remedy: string): Reader =>
  (_, rule) =>
    rule.fail(`The rule <${rule.name}> is not supported: ${remedy}`);

const RULES: Readonly<Record<string, Reader>> = {
  Dispatch: dispatch,
  Forward: forward,
  Redirect: redirect(302),
  MovedPermanently: redirect(301),
  Forbidden: refuse(403),
  NotFound: refuse(404),
  Gone: refuse(410),
  SendError: (block, rule) => ({ kind: "refuse", status: block.need(rule, "code").integer(400, 599) }),
  SetHeader: setHeader,
  HttpProxy: proxy,
  LoadBalance: unsupported("use <resin:HttpProxy> with the servers' HTTP addresses"),
  FastCgiProxy: unsupported("put an HTTP server before the backend, and use <resin:HttpProxy>"),
};

/** Inside `rewrite-dispatch`, Resin 3.1 writes `MovedPermanently` as `moved-permanently`. */
const READERS = new Map(
  Object.entries(RULES).flatMap(([name, read]): [string, Reader][] => [
    [name, read],
    [name.replace(/\B[A-Z]/g, "-$&").toLowerCase(), read],
  ]),
);

/** A rule that cannot be read closes its level, since later rules and files would get what it was to take. */
export function rulesIn(level: Block): RewriteRule[] {
  for (const setting of level.all(...SKIPPED)) setting.warn(`<resin:${setting.name}> is not supported, and is ignored`);
  return level.all("rewrite-dispatch", ...Object.keys(RULES)).flatMap((setting) => {
    if (setting.name === "SetHeader") return setting.attempt(readRule) ?? [];
    if (setting.name !== "rewrite-dispatch") return setting.guard(readRule) ?? [];
    const block = Block.of(setting);
    const rules = block.all(...READERS.keys()).flatMap((rule) => rule.guard(readRule) ?? []);
    setting.guard(() => block.finishStrictly(setting.name));
    return rules;
  });
}

function readRule(setting: Setting): RewriteRule[] {
  const block = Block.of(setting);
  if (block.last("enabled")?.flag() === false) return [];
  const action = (READERS.get(setting.name) as Reader)(block, setting);
  if ("target" in action && (action.target?.match(/\$\d/g)?.length ?? 0) > MOST_GROUPS_IN_TARGET) {
    setting.fail(`A target may use groups ${MOST_GROUPS_IN_TARGET} times at most`);
  }
  const written = block.last("regexp");
  // Mounts match without case, so a refusal must too.
  const regexp = written && patternOf(written, action.kind === "refuse");
  const common = { regexp, conditions: conditionsIn(block), at: setting.at };
  const rule: RewriteRule =
    action.kind === "set-header"
      ? { ...common, ...action }
      : { ...common, ...action, headers: block.all("SetHeader").flatMap(readRule) as HeaderRule[] };
  block.all("name");
  block.finishStrictly(setting.name);
  return [rule];
}
