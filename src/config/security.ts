import { conditionsIn, networkIn, not } from "./conditions.ts";
import { urlPatternsIn } from "./patterns.ts";
import { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { Condition, LoginConfig, SecurityConstraint } from "./types.ts";

export const AUTHENTICATORS = ["authenticator", "XmlAuthenticator", "PropertiesAuthenticator", "DatabaseAuthenticator"];
const CONSTRAINTS = ["security-constraint", "Allow", "Deny"];
export const LOGINS = ["login-config", "BasicLogin", "FormLogin", "DigestLogin", "ClientCertLogin"];

const GUARDING_FILTER =
  /secur|auth(?!or\b)|log[io]n|sign-?[io]n|shiro|sso|\bcas|acl|access(?!-?log)|permi|guard|restrict|remote-?(addr|host)|ip-?filter/i;

export function constraintsIn(level: Block): SecurityConstraint[] {
  const read = (setting: Setting): SecurityConstraint[] => {
    const block = Block.of(setting);
    const constraints =
      setting.name === "security-constraint" ? readConstraint(block, setting) : readAccess(block, setting);
    block.finishStrictly(setting.name);
    return constraints;
  };
  const constraints = level.all(...CONSTRAINTS).flatMap((setting) => setting.guard(read) ?? []);
  const coversAll = level.value("deny-uncovered-http-methods", (setting) => setting.flag());
  return coversAll ? constraints.map((constraint) => ({ ...constraint, methods: undefined })) : constraints;
}

function readConstraint(block: Block, { at }: Setting): SecurityConstraint[] {
  const authorities = block.all("auth-constraint");
  const names = [...block.all("role-name"), ...authorities.flatMap((setting) => valuesIn(setting, "role-name"))];
  const guarantees = [
    ...block.all("transport-guarantee"),
    ...block.all("user-data-constraint").flatMap((setting) => valuesIn(setting, "transport-guarantee")),
  ];
  const demands = {
    roles: authorities.length + names.length > 0 ? rolesOf(names) : undefined,
    needsTls: guarantees.some((setting) => setting.choice("none", "integral", "confidential") !== "none"),
    conditions: [...block.all("ip-constraint").flatMap(addressConditionsOf), ...conditionsIn(block)],
    at,
  };
  const collections = block.all("web-resource-collection").map((setting) => {
    const collection = Block.of(setting);
    const resources = resourcesIn(collection);
    collection.all("web-resource-name");
    collection.finishStrictly(setting.name);
    return resources;
  });
  const isDirect = block.last("url-pattern", "url-regexp") || collections.length === 0;
  return [...collections, ...(isDirect ? [resourcesIn(block)] : [])].map((resources) => ({ ...resources, ...demands }));
}

/** Resin 4's `Allow` lets in only where its conditions hold, and `Deny` keeps out where they do. */
function readAccess(block: Block, { name, at }: Setting): SecurityConstraint[] {
  const conditions = conditionsIn(block);
  const common = { ...resourcesIn(block), needsTls: false, at };
  if (name === "Deny") {
    if (conditions.length === 0) return [{ ...common, roles: [], conditions }];
    return [{ ...common, roles: undefined, conditions: [not({ kind: "and", conditions })] }];
  }
  const [role, another] = block.all("IfUserInRole", "IfRole");
  another?.fail("Only one role test fits in <resin:Allow>: list the roles that may enter in it, with commas between");
  return [{ ...common, roles: role && rolesOf(valuesIn(role, "role")), conditions }];
}

function resourcesIn(block: Block): Pick<SecurityConstraint, "patterns" | "methods"> {
  const patterns = urlPatternsIn(block, true);
  const methods = block
    .all("http-method", "method")
    .flatMap((setting) => setting.words().map((word) => word.toUpperCase()));
  block.last("http-method-omission")?.warn("http-method-omission is not supported, so every method is constrained");
  // HEAD tells as much about a file as GET does, but for its bytes.
  if (methods.includes("GET") && !methods.includes("HEAD")) methods.push("HEAD");
  return {
    patterns: patterns.length > 0 ? patterns : [{ pattern: "/*" }],
    methods: methods.length > 0 ? methods : undefined,
  };
}

/** The values of one name in an element, which may also give the value as its own text. */
function valuesIn(setting: Setting, name: string): Setting[] {
  const block = Block.of(setting);
  const values = block.all(name);
  block.finishStrictly(setting.name);
  return setting.node.text ? [setting, ...values] : values;
}

function rolesOf(settings: readonly Setting[]): string[] {
  return settings.flatMap((setting) => setting.words()).map((role) => (role === "**" ? "*" : role));
}

function addressConditionsOf(setting: Setting): Condition[] {
  const block = Block.of(setting);
  const allowed = [...(setting.written ? [setting] : []), ...block.all("allow")];
  const denied = block.all("deny");
  block.all("cache-size", "error-code", "error-message");
  block.finishStrictly(setting.name);
  if (allowed.length + denied.length === 0) setting.fail("<ip-constraint> names no address");
  return [...(allowed.length > 0 ? [networkIn(allowed)] : []), ...(denied.length > 0 ? [not(networkIn(denied))] : [])];
}

/** A way of signing in that we lack matters only where some constraint asks for a role. */
export function loginIn(level: Block, isNeeded: boolean): LoginConfig | undefined {
  warnOfAuthenticators(level);
  const setting = level.last(...LOGINS);
  return setting?.guard(() => {
    const block = Block.of(setting);
    const implied = setting.name === "login-config" ? "basic" : setting.name.replace("Login", "");
    const method = (block.text("auth-method") ?? implied).toLowerCase();
    const realm = block.text("realm-name") ?? "copal";
    const form = block.last("form-login-config");
    const pages = form ? Block.of(form) : block;
    const loginPage = pages.text("form-login-page", "login-page");
    const errorPage = pages.text("form-error-page", "error-page");
    warnOfAuthenticators(block);
    block.finish(setting.name);
    if (method === "basic") return { method, realm };
    if (method === "form") return { method, loginPage, errorPage };
    return isNeeded ? setting.fail(`Cannot sign users in by "${method}": use BASIC or FORM`) : undefined;
  });
}

function warnOfAuthenticators(block: Block): void {
  block.last(...AUTHENTICATORS)?.warn("A Java authenticator's users are not read: add them with `copal user`");
}

/** Java filters cannot run. One whose name or class speaks of access is taken for a guard. */
export function checkFilters(level: Block): void {
  const filters = level.all("filter", "filter-mapping").map((setting) => {
    const block = Block.of(setting);
    return { setting, name: block.last("filter-name")?.written, className: block.last("filter-class")?.written };
  });
  const classes = new Map(filters.filter(({ className }) => className).map(({ name, className }) => [name, className]));
  for (const { setting, name, className = classes.get(name) } of filters) {
    if (setting.name !== "filter-mapping") continue;
    const label = [name, className].filter(Boolean).join(", ");
    if (!GUARDING_FILTER.test(label)) setting.warn(`The Java filter (${label}) cannot run, and is skipped`);
    else
      setting.close(
        `The Java filter (${label}) seems to guard access and cannot run: put a <security-constraint> in its place`,
      );
  }
}
