import { structuredClone } from "./clone.ts";
import { console } from "./console.ts";
import { CryptoKey, crypto } from "./crypto.ts";
import { DOMException } from "./dom-exception.ts";
import { atob, btoa, TextDecoder, TextEncoder } from "./encoding.ts";
import { URL, URLSearchParams } from "./url.ts";

/** The globals that events and servlets both have. None of them keeps any state between calls. */
export const BASICS = {
  atob,
  btoa,
  console,
  crypto,
  CryptoKey,
  DOMException,
  structuredClone,
  TextDecoder,
  TextEncoder,
  URL,
  URLSearchParams,
};
