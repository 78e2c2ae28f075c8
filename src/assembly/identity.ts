import { CopalError, type Location } from "../problem.ts";

export interface AssemblyIdentity {
  readonly basename: string;
  readonly interface: number;
  readonly build: number;
}

/** Both kinds of name become file names and path segments. */
const NAME = /^[\p{L}\p{N}_][\p{L}\p{N}\p{M}_.+@-]{0,127}$/u;

/** Runs an assembly that lies in no home. No real account has this name. */
export const NO_ACCOUNT = "(none)";

/** The name that is unique to one build of an assembly. */
export function identityOf({ basename, build }: AssemblyIdentity): string {
  return `${basename}-${build}`;
}

export function checkedBasename(name: string, at?: Location): string {
  if (NAME.test(name)) return name;
  throw new CopalError(`"${name}" cannot be a basename: use letters, digits and dashes, as in com-acme-shop`, at);
}

export function isAccountName(name: string): boolean {
  return NAME.test(name);
}

export function checkedAccount(name: string, at?: Location): string {
  if (isAccountName(name)) return name;
  throw new CopalError(`"${name}" cannot be an account's name: use letters, digits and dashes`, at);
}

/** The identity alone, as plain data that can cross to another process. */
export function bareIdentity(assembly: AssemblyIdentity): AssemblyIdentity {
  return { basename: assembly.basename, interface: assembly.interface, build: assembly.build };
}
