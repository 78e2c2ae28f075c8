export interface AssemblyIdentity {
  readonly basename: string;
  readonly interface: number;
  readonly build: number;
}

/** The name that is unique to one build of an assembly. */
export function identityOf({ basename, build }: AssemblyIdentity): string {
  return `${basename}-${build}`;
}
