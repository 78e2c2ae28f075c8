import type { Problem } from "../../problem.ts";
import type { Snapshot } from "../../routing/snapshot.ts";
import { AdminRefusal } from "../refusal.ts";
import { hasRole, isRootAdmin, type Principal, type Role } from "../users/roles.ts";

const HOME = /(?:^|\/)homes\/([^/]+)\//;
const ELSEWHERE = "another account's file";

/** The ways in which messages speak of an account, which is the first group, and what stands in for a stranger. */
const MENTIONS: readonly (readonly [RegExp, string])[] = [
  [/(?<![^\s(])(?:[^\s(]*\/)?homes\/([^/\s]+)\/(?:[^\s,;)]*[^\s,;).])?/g, ELSEWHERE],
  [/(?<![^\s(])([^\s/(]+)\/[^\s,;)]*[^\s,;).]/g, "another account's assembly"],
  [/(?:\bthe account |(?<=\bby |\(in |\bhome of ))([^\s,;:)]*[^\s,;:).])/g, "another account"],
];

/** A user as the admin API sees them: what they may do, and how much of a message they may be shown. */
export class Viewer {
  readonly isRoot: boolean;

  constructor(
    readonly user: Principal,
    private readonly server: { readonly snapshot: Snapshot },
  ) {
    this.isRoot = isRootAdmin(user);
  }

  /** The accounts that exist or that the user has a role in, as far as the user may read them. */
  get accounts(): string[] {
    const named = this.user.roles.flatMap(({ account }) => account ?? []);
    return [...new Set([...this.#allAccounts, ...named])].filter((it) => this.has("USER", it)).sort();
  }

  has(role: Role, account: string | undefined): boolean {
    return hasRole(this.user, role, account);
  }

  /** Whether something is the user's to see. What no account owns is the operator's. */
  owns(account: string | undefined, role: Role = "USER"): boolean {
    return account === undefined ? this.isRoot : this.has(role, account);
  }

  /** The refusal is the same whether or not the account exists. */
  require(role: Role, account: string | undefined): void {
    if (this.has(role, account)) return;
    const isServerWide = role === "ROOT_ADMIN" || (account === undefined && role !== "USER");
    const needed = isServerWide ? "ROOT_ADMIN" : `${role} in ${account ?? "some account"}`;
    throw new AdminRefusal(403, `This needs the role ${needed}, which ${this.user.name} does not have`);
  }

  /** Those of a snapshot's problems that lie in, or speak of, the user's own files. */
  ownProblems(problems: readonly Problem[]): Problem[] {
    const documents = this.server.snapshot.hosts.flatMap(({ config }) => config.webApps);
    const places = [
      ...this.server.snapshot.roots.flatMap(({ files }) => this.accounts.map((it) => files.describe(`homes/${it}`))),
      ...documents.flatMap(({ root, account }) => (root && this.owns(account) ? [root] : [])),
    ];
    const isIn = (text: string, place: string): boolean => text.includes(`${place}/`) || text.includes(`${place}!/`);
    const isOwn = ({ file, message }: Problem): boolean =>
      places.some((place) => file === place || isIn(file, place) || isIn(message, place));
    return problems.filter((it) => this.isRoot || isOwn(it)).map((it) => this.located(it));
  }

  /** Why the user's own request failed. A fault in another account's file is told of, but not shown. */
  problemsOfRequest(problems: readonly Problem[]): Problem[] {
    const shown = problems.filter(({ file }) => !this.isForeign(file)).map((it) => this.located(it));
    const hasHiddenError = problems.some(({ file, severity }) => severity === "error" && this.isForeign(file));
    const message = "The change would break or conflict with something in another account. A ROOT_ADMIN can see what";
    return hasHiddenError ? [...shown, { severity: "error", file: ELSEWHERE, message }] : shown;
  }

  located<Item extends { file: string; message: string }>(item: Item): Item {
    const place = this.isForeign(item.file) ? { file: ELSEWHERE, line: undefined, column: undefined } : undefined;
    return { ...item, file: this.redact(item.file), message: this.redact(item.message), ...place };
  }

  /** Whether a path lies in a home that the user may not read. */
  isForeign(path: string): boolean {
    const account = HOME.exec(this.#relative(path))?.[1];
    return account !== undefined && this.#isStranger(account);
  }

  /** A message with paths from the resource root on, and without other accounts' names and files. */
  redact(message: string): string {
    const text = this.#relative(message);
    if (this.isRoot) return text;
    return MENTIONS.reduce(
      (result, [pattern, standIn]) =>
        result.replace(pattern, (whole, account: string) => (this.#isStranger(account) ? standIn : whole)),
      text,
    );
  }

  get #allAccounts(): string[] {
    return this.server.snapshot.roots.flatMap(({ accounts }) => accounts);
  }

  #isStranger(account: string): boolean {
    return !this.has("USER", account) && this.server.snapshot.roots.some(({ accounts }) => accounts.includes(account));
  }

  /** With several roots, only whole paths tell them apart. */
  #relative(text: string): string {
    const [only, another] = this.server.snapshot.roots;
    return only && !another ? text.replaceAll(`${only.files.describe("").replace(/\/$/, "")}/`, "") : text;
  }
}
