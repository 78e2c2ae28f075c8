import { Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { EVENT_CLASS } from "../api/event.ts";
import { Component } from "./component.ts";
import type { Page } from "./page.ts";
import { RESULT } from "./results.ts";
import type { Session } from "./session.ts";

/** What a handler is told, and what it answers. */
export class ScriptEvent implements ScriptObject {
  /** Such as `onAction`. */
  name = "";
  action: Text = "";
  currentPageID: Text = "";
  nextPageID: Text = "";
  inputObject: Value = null;
  outputObject: Value = null;
  resultCode: number = RESULT.RC_OK;
  resultAction: number = RESULT.RA_DEFAULT;
  resultSrc: Text = Markup.EMPTY;
  stream: Uint8Array | undefined;
  redirectURL: Text = "";
  prettyPrint = true;
  mimeType = "";
  /** 0 until a handler sets it. */
  status = 0;
  errorMessage: Text = "";

  constructor(
    readonly session: Session,
    readonly sender: Value,
  ) {}

  get scriptClass(): ScriptClass {
    return EVENT_CLASS;
  }

  get currentPage(): Page | null {
    const { sender, session } = this;
    return sender instanceof Component ? sender.page : (session.pages.get(session.visit.pageID) ?? null);
  }

  get isJump(): boolean {
    return this.resultAction === RESULT.RA_JUMP_TO_PAGE;
  }

  /** Whether the handler gave the response's body. An empty one counts only together with a status. */
  get hasBody(): boolean {
    if (this.resultAction === RESULT.RA_RETURN_STREAM) return true;
    return this.resultAction === RESULT.RA_RETURN_SOURCE && (rawOf(this.resultSrc) !== "" || this.status !== 0);
  }

  copyResults(other: ScriptEvent): void {
    const { resultCode, resultAction, resultSrc, stream, redirectURL, prettyPrint, mimeType } = other;
    Object.assign(this, { resultCode, resultAction, resultSrc, stream, redirectURL, prettyPrint, mimeType });
    this.outputObject = other.outputObject;
    this.nextPageID = other.nextPageID;
  }
}
