import { toRaw } from "../../languages/model/convert.ts";
import { CopalError, type Location } from "../../problem.ts";
import { isTruthy } from "../../xml/element.ts";
import { PublishControl } from "../api/publish-control.ts";
import type { ApplicationDefinition } from "../definitions/application.ts";
import type { ApplicationResponse } from "../exchange.ts";
import { EnumeratedValue } from "../model/datatypes.ts";
import type { Session } from "../model/session.ts";
import { Program, type ProgramSettings } from "../program.ts";
import { expandText } from "../render/templates.ts";
import { runCycle } from "../request/cycle.ts";
import { start, within } from "../request/serve.ts";
import type { Visit } from "../request/visit.ts";
import { NO_ORIGIN, type Stage, type Subject, stagedSession, stagedVisit, UNWATCHED, type Watch } from "./stage.ts";

/** An application's `publishParams`. */
export interface PublishSettings extends Stage {
  /** Where the application goes in the output folder: "" or a path with a leading slash. */
  readonly folder: string;
  /** What links start with, if the author said where the site will be. Otherwise they are relative. */
  readonly linkPrefix: string | undefined;
  readonly extension: string;
  readonly publishesListedPages: boolean;
  readonly copiesHtml: boolean;
  readonly startQuery: string;
}

/** An application in publish mode, rendering URLs for a static copy of itself. */
export class Publication {
  /** The files that `getInclude` handed out: their names on the search path, by their paths below the mount. */
  readonly includes = new Map<string, string>();
  readonly settings: PublishSettings;
  readonly #session: Session;

  private constructor(
    private readonly program: Program,
    mountPath: string,
    private readonly watch: Watch,
  ) {
    this.settings = publishSettings(program.definitions.application, mountPath);
    this.#session = stagedSession(this.#visit("", this.settings.startQuery));
  }

  static async open(
    { spec, searchPath }: Subject,
    mountPath: string,
    settings: Omit<ProgramSettings, "mode" | "dev">,
    watch: Watch = UNWATCHED,
  ): Promise<Publication> {
    return new Publication(
      await Program.load(spec, searchPath, { ...settings, mode: "publish", dev: false }),
      mountPath,
      watch,
    );
  }

  get pageIDs(): string[] {
    return [...this.#session.application.pages.keys()];
  }

  /** Fires the events that come before the pages, and gives the URLs to publish. */
  begin(): string[] {
    const session = this.#session;
    const control = new PublishControl();
    return this.#run(session, session.application.at, () => {
      start(session);
      session.fire("beforePublish");
      session.fire("onPublish", { inputObject: control });
      if (control.isAborted)
        throw new CopalError("application_onPublish stopped the publishing", session.application.at);
      const named = session.properties.value("publishURLs");
      const items = named instanceof EnumeratedValue ? named.items : [];
      const urls = items.map(({ text }) => toRaw(expandText(session, text, session.variables(), "publishURLs")).trim());
      if (!this.settings.publishesListedPages || !control.publishesListedPages || this.pageIDs.length === 0)
        return urls;
      const own = `${session.visit.prefix}/`;
      return [...urls, own, ...this.pageIDs.map((id) => `${own}?next=${encodeURIComponent(id)}`)];
    });
  }

  /** A URL with parameters of its own has a session of its own, so that what it sets shows on no other page. */
  render(pathInfo: string, query: URLSearchParams): ApplicationResponse {
    const visit = this.#visit(pathInfo, String(query));
    const isAlone = query.keys().some((name) => name !== "next");
    const session = isAlone ? stagedSession(visit) : this.#session;
    session.visit = visit;
    try {
      const file = `${visit.requestPath.raw}?${query}`.replace(/\?$/, "");
      return this.#run(session, { file }, () => {
        if (isAlone) start(session);
        return runCycle(session);
      });
    } finally {
      if (isAlone) session.scripts.dispose();
    }
  }

  finish(): void {
    this.#run(this.#session, this.#session.application.at, () => this.#session.fire("afterPublish"));
    this.#session.scripts.dispose();
  }

  #run<Result>(session: Session, at: Location, run: () => Result): Result {
    return this.watch({ name: "publish", at }, () => within(session, run));
  }

  #visit(pathInfo: string, query: string): Visit {
    const visit = stagedVisit(this.program, this.settings, pathInfo, query);
    visit.includes = this.includes;
    return visit;
  }
}

/** Without `publishParams`, the application is the whole site. */
function publishSettings({ properties }: ApplicationDefinition, mountPath: string): PublishSettings {
  const { value, at } = properties.get("publishParams") ?? {};
  const members = value?.kind === "record" ? value.members : undefined;
  const member = (name: string): string => members?.get(name)?.text.raw.trim() ?? "";
  const prefix = `/${member("URIPrefix")}`.replace(/\/+/g, "/").replace(/\/$/, "");
  const host = member("protocolHostPort");
  const origin = /^https?:/i.test(host) ? URL.parse(host)?.origin : undefined;
  if (host && !origin) throw new CopalError(`The protocolHostPort "${host}" is not like https://www.example.com`, at);
  const extension = member("defaultExtension") || ".html";
  if (!/^\.?\w+$/.test(extension)) throw new CopalError(`The defaultExtension "${extension}" is not like .html`, at);
  return {
    origin: origin ?? NO_ORIGIN,
    mountPath,
    folder: prefix + (!members || isTruthy(member("hideApplicationPath")) ? "" : mountPath),
    linkPrefix: origin ?? (prefix === "" ? undefined : ""),
    extension: extension.replace(/^\.?/, "."),
    publishesListedPages: member("publishPagesList") !== "false",
    copiesHtml: !isTruthy(member("skipResourcesCopy")),
    startQuery: member("URL").split("?")[1] ?? "",
  };
}
