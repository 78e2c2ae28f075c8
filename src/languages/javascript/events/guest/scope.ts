import { ask } from "../../guest/host.ts";

type Exports = Record<string, unknown>;

/** Compiled once and shared by all sessions. Each call makes new closures, with new state. */
export type Factory = (linker: Linker, globals: object, variables: object) => () => unknown;

export const factories = new Map<number, Factory>();

/** A getter, because a scope that held itself would have to wait for the cycle collector. */
export const SHARED_GLOBALS: object = Object.create(globalThis, {
  globalThis: {
    get(): object {
      return this;
    },
  },
});

/** What the code that `rewrite.ts` makes knows as `__copal`. */
export class Linker {
  declare imports: Exports[];
  readonly #scope: Scope;
  readonly #unit: number;
  readonly #exports: object | undefined;

  constructor(scope: Scope, unit: number, exports: object | undefined) {
    this.#scope = scope;
    this.#unit = unit;
    this.#exports = exports;
  }

  /** Publishes the unit's exports, and then loads its imports. `reexported` lists those of `export *`. */
  link(own: object, importCount: number, reexported: readonly number[]): void {
    const [exports, scope, unit] = [this.#exports, this.#scope, this.#unit];
    if (exports) Object.defineProperties(exports, Object.getOwnPropertyDescriptors(own));
    this.imports = [];
    for (let index = 0; index < importCount; index++) this.imports.push(scope.load(ask("import", unit, index)));
    if (exports) for (const index of reexported) reexport(this.imports[index] as Exports, exports);
  }

  async import(specifier: unknown): Promise<Exports> {
    return this.#scope.load(ask("import", this.#unit, String(specifier)));
  }
}

/** All that belongs to one session: a few small objects, where a context of its own would take 100 KB. */
export class Scope {
  readonly globals: object = Object.create(SHARED_GLOBALS);
  /** `event`, `session` and the like, which every function of the session sees. */
  readonly variables: Record<string, unknown> = Object.create(null);
  #modules: Map<number, Exports> | undefined;

  /** What the unit exports, or declares if it is a top-level script, becomes a property of `exports`. */
  run(unit: number, exports: object | undefined): unknown {
    return (factories.get(unit) as Factory)(new Linker(this, unit, exports), this.globals, this.variables)();
  }

  load(unit: number): Exports {
    this.#modules ??= new Map();
    const loaded = this.#modules.get(unit);
    if (loaded) return loaded;
    const exports: Exports = Object.create(null);
    // Known before it runs, so that modules can import each other.
    this.#modules.set(unit, exports);
    try {
      this.run(unit, exports);
    } catch (error) {
      this.#modules.delete(unit);
      throw error;
    }
    return exports;
  }
}

function reexport(from: Exports, to: object): void {
  for (const name of Object.keys(from)) {
    if (name !== "default" && !(name in to))
      Object.defineProperty(to, name, { get: () => from[name], enumerable: true });
  }
}
