type Undo<Store> = (store: Store) => void;

/**
 * An immutable value that is cheap to change in a loop. The newest version owns the store, and each older one keeps
 * only how to undo the change after it. So do not run a script while holding `store`: copy it first.
 */
export abstract class Versioned<Store> {
  #store: Store | undefined;
  #successor: { readonly version: Versioned<Store>; readonly undo: Undo<Store> } | undefined;
  /** How many older versions may lead here. */
  #age = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  protected abstract copy(store: Store): Store;

  protected get store(): Store {
    if (this.#store !== undefined) return this.#store;
    const undos: Undo<Store>[] = [];
    let newest: Versioned<Store> = this;
    for (; newest.#successor; newest = newest.#successor.version) undos.push(newest.#successor.undo);
    const store = this.copy(newest.store);
    for (const undo of undos.reverse()) undo(store);
    [this.#store, this.#successor, this.#age] = [store, undefined, 0];
    return store;
  }

  /** Hands the store to the next version, to change. Now and then it is copied, so no history outgrows the value. */
  protected succeed<Next extends Versioned<Store>>(
    size: number,
    make: (store: Store) => Next,
    undo: Undo<Store>,
  ): Next {
    const { store } = this;
    if (size < 16 || this.#age * 2 > size) return make(this.copy(store));
    const version = make(store);
    version.#age = this.#age + 1;
    [this.#store, this.#successor] = [undefined, { version, undo }];
    return version;
  }
}
