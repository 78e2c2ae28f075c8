import { ask } from "../../guest/host.ts";

type Exports = Record<string, unknown>;

/** What the code that `rewrite.ts` makes knows as `__copal`. */
export interface Linker {
  readonly globals: object;
  readonly variables: object;
  readonly imports: Exports[];
  /** Publishes the unit's exports, and then loads its imports. `reexported` lists those of `export *`. */
  link(exports: object, importCount: number, reexported: readonly number[]): void;
  import(specifier: unknown): Promise<Exports>;
}

/** Compiled once and shared by all sessions. Each call makes new closures, with new state. */
export type Factory = (linker: Linker) => () => unknown;

export const factories = new Map<number, Factory>();

/** All that belongs to one session: a few small objects, where a context of its own would take 100 KB. */
export class Scope {
  readonly globals: object = Object.create(globalThis, { globalThis: { value: undefined, writable: true } });
  /** `event`, `session` and the like, which every function of the session sees. */
  readonly variables: Record<string, unknown> = Object.create(null);
  #modules: Map<number, Exports> | undefined;

  constructor() {
    (this.globals as { globalThis: object }).globalThis = this.globals;
  }

  /** What the unit exports, or declares if it is a top-level script, becomes a property of `exports`. */
  run(unit: number, exports: object): unknown {
    const imports: Exports[] = [];
    const linker: Linker = {
      globals: this.globals,
      variables: this.variables,
      imports,
      link: (own, importCount, reexported) => {
        Object.defineProperties(exports, Object.getOwnPropertyDescriptors(own));
        for (let index = 0; index < importCount; index++) imports.push(this.#load(ask("import", unit, index)));
        for (const index of reexported) reexport(imports[index] as Exports, exports);
      },
      import: async (specifier) => this.#load(ask("import", unit, String(specifier))),
    };
    return (factories.get(unit) as Factory)(linker)();
  }

  #load(unit: number): Exports {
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
