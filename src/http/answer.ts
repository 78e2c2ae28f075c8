import { LRUCache } from "lru-cache";
import { networkOf } from "../config/network.ts";
import { LookupCache } from "../routing/lookup-cache.ts";
import type { Route } from "../routing/route.ts";
import { LOOKUP_SHARE, type Snapshot } from "../routing/snapshot.ts";
import type { FileTarget } from "../routing/target.ts";
import { Contents } from "./files/contents.ts";
import { FileReply } from "./files/file-reply.ts";
import type { Representations } from "./files/representation.ts";
import type { RequestTarget } from "./request-target.ts";

const MOST_SHARED_REPLIES = 1024;

/** What a URL leads to, and whatever has been prepared for answering it again. */
export interface Answer {
  readonly target: RequestTarget;
  readonly origin: string;
  readonly route: Route;
  /** Set once a file that anyone may read has been served. */
  file: FileReply | undefined;
  /** Set for a redirect or an error that is the same for everyone. */
  fixed: [body: Uint8Array, init: ResponseInit] | undefined;
}

/** A snapshot with the caches that belong to it. They go when it does, so nothing is ever invalidated. */
export class Generation {
  /** By URL. */
  readonly answers: LookupCache<Answer>;
  readonly contents: Contents;
  readonly isTrustedProxy: ((address: string) => boolean) | undefined;
  /** Whether any host may have an access log. */
  readonly logsAccess: boolean;
  /** Whether anything reads the time that a request takes: a log, or the metrics of an admin port. */
  readonly isObserved: boolean;
  readonly #replies = new LRUCache<Representations, { headers: string; reply: FileReply }>({
    max: MOST_SHARED_REPLIES,
  });

  constructor(readonly snapshot: Snapshot) {
    const { limits, trustedProxies, hosts, regexpHosts, admin } = snapshot.configuration;
    this.answers = new LookupCache(limits.cacheSize * LOOKUP_SHARE * 2);
    this.contents = new Contents(limits.cacheSize * (1 - LOOKUP_SHARE * 3));
    this.isTrustedProxy = trustedProxies.length > 0 ? networkOf(trustedProxies) : undefined;
    this.logsAccess = regexpHosts.length > 0 || hosts.some(({ accessLog }) => accessLog);
    this.isObserved = this.logsAccess || admin.port !== undefined;
  }

  /** A theme's file is at a URL of every site. One reply for them all stays in the processor's cache. */
  async replyFor(target: FileTarget, ruleHeaders: Route["headers"]): Promise<FileReply> {
    const representations = await this.contents.representations(target.file);
    const headers = JSON.stringify([target.contentType, target.cacheControl, ruleHeaders]);
    const shared = this.#replies.get(representations);
    if (shared?.headers === headers) return shared.reply;
    const reply = new FileReply(target, representations, ruleHeaders, this.contents);
    this.#replies.set(representations, { headers, reply });
    return reply;
  }

  get cachedBytes(): number {
    return this.answers.size + this.snapshot.routing.lookups.size + this.contents.size;
  }
}
