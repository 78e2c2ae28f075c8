import { chromium } from "playwright-core";

const EXECUTABLE = process.env.CHROMIUM ?? Bun.which("chromium") ?? Bun.which("chromium-browser");

/** For `describe.skipIf(lacksBrowser())`. Under `CI` nothing is skipped, so the tests fail instead. */
export function lacksBrowser() {
  if (process.env.CI || EXECUTABLE) return false;
  console.warn("Skipping the tests that need Chromium: install it, or give its path in CHROMIUM");
  return true;
}

/** Starts headless Chromium, which reaches loopback and `*.localhost` only. Use it with `await using`, or call `close`. */
export async function startBrowser() {
  if (!EXECUTABLE) throw new Error("Chromium is not installed. Install it, or give its path in CHROMIUM");
  const browser = await chromium.launch({
    executablePath: EXECUTABLE,
    args: [
      "--no-proxy-server",
      "--host-resolver-rules=MAP localhost 127.0.0.1, MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  return {
    /**
     * A page with cookies of its own. `options` are those of a Playwright context, such as `viewport` and `locale`.
     * Its `faults` lists script errors and what the console shows as errors, which includes failed requests.
     */
    async newPage(options = {}) {
      const page = await browser.newPage(options);
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => {
        if (message.type() === "error") faults.push(`${message.text()} (${message.location().url})`);
      });
      return Object.assign(page, { faults });
    },
    close: () => browser.close(),
    [Symbol.asyncDispose]: () => browser.close(),
  };
}
