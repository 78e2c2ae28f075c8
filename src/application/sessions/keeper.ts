import type { SessionKey } from "../../data/session-store.ts";
import { rawOf } from "../../languages/model/markup.ts";
import { describeError } from "../../problem.ts";
import type { ApplicationRequest, ApplicationResponse } from "../exchange.ts";
import { Session } from "../model/session.ts";
import type { Program, ProgramSettings } from "../program.ts";
import type { Form } from "../request/form.ts";
import { run, serve, startAndRun } from "../request/serve.ts";
import { Visit } from "../request/visit.ts";
import type { ApplicationServices } from "../services.ts";
import { issueTicket, SessionCookie } from "./cookie.ts";
import { type LiveSession, LiveSessions, suspend } from "./live.ts";
import { NewerRecordError, parseRecord, recordOf, type SessionRecord } from "./record.ts";
import { resume } from "./resume.ts";

/** A session that is used but not changed has its stored expiry put off once in this share of the time-out. */
const TOUCH_SHARE = 0.1;
const RETRY_PAUSE = 250;

/** Finds each request's session, in memory or in the store, and keeps it afterwards. */
export class SessionKeeper {
  readonly #cookie: SessionCookie;
  readonly #live: LiveSessions;
  /** Changed while the store was out of reach. */
  readonly #unstored = new Set<string>();
  #retry: Timer | undefined;

  constructor(
    private readonly applicationID: string,
    private readonly services: ApplicationServices,
  ) {
    this.#cookie = new SessionCookie(applicationID);
    this.#live = services.liveSessions.getOrInsertComputed(applicationID, () => new LiveSessions());
  }

  serve(program: Program, request: ApplicationRequest, form: Form): Promise<ApplicationResponse> {
    const ticket = this.#cookie.read(request);
    const visit = new Visit(program, request, form, ticket?.id);
    this.#live.dropUnusedSince(Date.now() - this.services.limits.sessionTimeout);
    if (!ticket) return this.#serveNew(visit);
    return this.#live.inTurn(ticket.id, async () => {
      const entry = await this.#find(ticket.id);
      const response = entry && this.#serveKnown(entry, visit);
      if (!entry || !response) return this.#serveNew(visit);
      const isClosed = entry.session?.isClosing;
      await this.#keep(entry, true);
      return isClosed
        ? { ...response, headers: [...response.headers, this.#cookie.header(request, undefined)] }
        : response;
    });
  }

  /** Suspends the sessions that run on one loading of the application. */
  release(settings: ProgramSettings): void {
    for (const entry of this.#live.all) if (entry.session?.program.settings === settings) suspend(entry);
  }

  async #serveNew(visit: Visit): Promise<ApplicationResponse> {
    const ticket = issueTicket();
    const session = new Session(visit.program, ticket.id, visit);
    const response = serve(session, startAndRun);
    if (!session.isSound || session.isClosing || response.status === 404) {
      session.scripts.dispose();
      return response;
    }
    await this.#keep({ ...blankEntry(ticket.id), session }, false);
    return { ...response, headers: [...response.headers, this.#cookie.header(visit.request, ticket)] };
  }

  /** Gives nothing if the session cannot be this visitor's. */
  #serveKnown(entry: LiveSession, visit: Visit): ApplicationResponse | undefined {
    if (entry.session?.program !== visit.program) suspend(entry);
    let record: SessionRecord | undefined;
    try {
      record = entry.session || entry.record === "" ? undefined : parseRecord(entry.record);
    } catch (error) {
      if (error instanceof NewerRecordError) throw error;
      visit.program.settings.log("WARNING", `Starting a new session: ${describeError(error)}`);
      return undefined;
    }
    const owner = entry.session?.owner ?? record?.owner;
    const { user } = visit.request;
    if (owner !== undefined && user !== undefined && owner !== user.name) return undefined;

    const isRestart = rawOf(visit.action) === "Restart";
    const hasStarted = entry.session !== undefined || record !== undefined;
    entry.session ??= new Session(visit.program, entry.id, visit);
    entry.session.visit = visit;
    const response = serve(entry.session, (session) => {
      if (record) resume(session, record);
      if (!hasStarted) return startAndRun(session);
      if (!isRestart) return run(session);
      session.fire("onClose");
      return visit.reply.fromHtml("");
    });
    if (!isRestart || !hasStarted || response.failure) return response;
    suspend(entry);
    entry.session = new Session(visit.program, entry.id, visit);
    return serve(entry.session, startAndRun);
  }

  async #find(id: string): Promise<LiveSession | undefined> {
    const entry = this.#live.get(id);
    const stored = await this.services.sessionStore?.read(this.#keyOf(id), entry?.version ?? 0);
    // The id is kept through an outage, so that the stored session comes back after it.
    if (stored === "unavailable") return entry ?? { ...blankEntry(id), isStandIn: true };
    if (stored === undefined || stored === "current" || (stored === "missing" && !entry?.isStored)) return entry;
    if (entry) this.#live.drop(entry);
    if (stored === "missing") return undefined;
    const { version, record, expiresAt } = stored;
    return { ...blankEntry(id), version, record, isStored: true, touchedAt: expiresAt - this.#storedLife };
  }

  async #keep(entry: LiveSession, hasReturned: boolean): Promise<void> {
    const { sessionStore: store, limits } = this.services;
    const { session } = entry;
    const key = this.#keyOf(entry.id);
    if (session?.isClosing) {
      this.#live.drop(entry);
      return store?.remove(key);
    }
    if (session?.isSound) {
      session.owner = session.visit.request.user?.name ?? session.owner;
      const record = recordOf(session);
      if (record !== entry.record) [entry.record, entry.isStored] = [record, false];
      session.visit.forgetBody();
    } else suspend(entry);

    const now = Date.now();
    entry.usedAt = now;
    this.#live.put(entry, hasReturned);
    const evicted = this.#live.dropBeyond(limits.sessions);
    if (!store || entry.record === "") return;
    if (!entry.isStored) await this.#store(entry);
    else if (now - entry.touchedAt > limits.sessionTimeout * TOUCH_SHARE) {
      entry.touchedAt = now;
      await store.touch(key, now + this.#storedLife);
    }
    // One that another node has changed since is in use there.
    if (evicted && (await store.read(this.#keyOf(evicted.id), evicted.version)) === "current") {
      await store.remove(this.#keyOf(evicted.id));
    }
  }

  async #store(entry: LiveSession): Promise<void> {
    const { id, version, record, usedAt } = entry;
    const written = await this.services.sessionStore?.write(
      this.#keyOf(id),
      version,
      record,
      usedAt + this.#storedLife,
    );
    if (typeof written === "number") [entry.version, entry.isStored, entry.touchedAt] = [written, true, usedAt];
    else if (written === "stale") this.#live.drop(entry);
    // A stand-in must not get in ahead of the real session, which another node may be holding.
    else if (!entry.isStandIn || version > 0) this.#storeLater(id);
  }

  /** The visitor's next request may go to another node, so what was changed in an outage does not wait for it. */
  #storeLater(id: string): void {
    this.#unstored.add(id);
    this.#retry ??= setTimeout(async () => {
      const waiting = [...this.#unstored];
      this.#unstored.clear();
      this.#retry = undefined;
      for (const each of waiting) {
        await this.#live.inTurn(each, async () => {
          const entry = this.#live.get(each);
          if (entry && !entry.isStored) await this.#store(entry);
        });
      }
    }, RETRY_PAUSE).unref();
  }

  get #storedLife(): number {
    return Math.ceil(this.services.limits.sessionTimeout * (1 + TOUCH_SHARE));
  }

  #keyOf(id: string): SessionKey {
    return { application: this.applicationID, id };
  }
}

function blankEntry(id: string): LiveSession {
  return { id, session: undefined, record: "", version: 0, isStored: false, usedAt: 0, touchedAt: 0 };
}
