const MiB = 1024 * 1024;

/** Each limit is a setting: `xmlSize` is `<limits xml-size="16M"/>`. Sizes are bytes, times milliseconds. */
export const DEFAULT_LIMITS = {
  xmlSize: 16 * MiB,
  xmlDepth: 256,
  archiveEntries: 500_000,
  archiveSize: 8192 * MiB,
  openArchives: 512,
  requestBody: 32 * MiB,
  fieldSize: MiB,
  scriptTime: 2000,
  scriptMemory: 128 * MiB,
  sessions: 10_000,
  sessionTimeout: 30 * 60_000,
  queryTime: 10_000,
  databaseSize: 1024 * MiB,
  requestTime: 30_000,
  engines: 64,
  engineMemory: 512 * MiB,
  engineQueue: 256,
  engineIdleTime: 10 * 60_000,
  cacheSize: 256 * MiB,
};

export type Limits = Readonly<typeof DEFAULT_LIMITS>;

/** The name under which a user sets a limit, for the message that refuses something over it. */
export function limitName(limit: keyof Limits): string {
  return limit.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}
