import { CopalError } from "../../../problem.ts";
import { QuickJs } from "../quickjs.ts";
import { Realm } from "./realm.ts";

/** Keeps a working realm. Events are synchronous and loading QuickJS is not, so a spare instance stands by. */
export class RealmSupply {
  reference: WeakRef<Realm> | undefined;
  #realm: Realm | undefined;
  #spare: QuickJs | undefined;
  #loading: Promise<void> | undefined;

  constructor(private readonly memoryLimit: number) {}

  async ready(): Promise<void> {
    if (!this.#spare) await this.#loadSpare();
    this.current();
    await this.#loading;
  }

  current(): Realm {
    this.replaceIfBroken();
    if (this.#realm) return this.#realm;
    if (!this.#spare) throw new CopalError("JavaScript is starting again after a script broke its sandbox");
    this.#realm = new Realm(this.#spare);
    this.reference = new WeakRef(this.#realm);
    this.#spare = undefined;
    // A failure here shows when `ready` tries again.
    this.#loadSpare().catch(() => {});
    return this.#realm;
  }

  replaceIfBroken(): void {
    if (!this.#realm?.isBroken) return;
    this.#realm = undefined;
    // Only a collection gives the old instance's memory back.
    setImmediate(() => Bun.gc(true));
  }

  #loadSpare(): Promise<void> {
    this.#loading ??= QuickJs.load(this.memoryLimit)
      .then((quickJs) => {
        this.#spare = quickJs;
      })
      .finally(() => {
        this.#loading = undefined;
      });
    return this.#loading;
  }
}
