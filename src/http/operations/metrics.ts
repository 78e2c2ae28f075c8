import type { EngineStats } from "../../engine/supervisor.ts";
import type { Problem } from "../../problem.ts";
import type { Target } from "../../routing/target.ts";

/** In seconds. */
const BUCKETS = [0.0001, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, Infinity];

/** A metric with its values by label text, such as `kind="file"`. */
export interface Family {
  readonly name: string;
  readonly type: "counter" | "gauge" | "histogram";
  readonly help: string;
  readonly samples: readonly (readonly [suffixAndLabels: string, value: number])[];
}

class Series {
  readonly statuses = new Map<number, number>();
  readonly buckets = new Float64Array(BUCKETS.length);
  seconds = 0;
}

/** Counts requests. No label holds anything that a client or a tenant chose, so their number is bounded. */
export class Metrics {
  readonly #byKind = new Map<Target["kind"], Series>();
  #hits = 0;
  #misses = 0;

  record(kind: Target["kind"], status: number, milliseconds: number, wasKnown: boolean): void {
    const series = this.#byKind.get(kind) ?? new Series();
    if (series.statuses.size === 0) this.#byKind.set(kind, series);
    const statusClass = Math.floor(status / 100);
    const seconds = milliseconds / 1000;
    const bucket = BUCKETS.findIndex((bound) => seconds <= bound);
    series.statuses.set(statusClass, (series.statuses.get(statusClass) ?? 0) + 1);
    series.buckets[bucket] = (series.buckets[bucket] ?? 0) + 1;
    series.seconds += seconds;
    if (wasKnown) this.#hits++;
    else this.#misses++;
  }

  families(cachedBytes: number): Family[] {
    const kinds = [...this.#byKind];
    const requests = kinds.flatMap(([kind, { statuses }]) =>
      [...statuses].map(([code, count]) => [`{kind="${kind}",code="${code}xx"}`, count] as const),
    );
    return [
      { name: "requests_total", type: "counter", help: "Responses", samples: requests },
      {
        name: "request_duration_seconds",
        type: "histogram",
        help: "Time until the response began",
        samples: kinds.flatMap(([kind, series]) => histogram(kind, series)),
      },
      labelled("cache_lookups_total", "counter", "URLs looked up in the cache", "result", {
        hit: this.#hits,
        miss: this.#misses,
      }),
      gauge("cache_bytes", "Size of the cache", cachedBytes),
      gauge("memory_bytes", "Resident size of the front processes", process.memoryUsage.rss()),
    ];
  }
}

/** What a server has one of, however many fronts it has. */
export function siteFamilies(
  reloads: Readonly<Record<"succeeded" | "failed", number>>,
  problems: readonly Problem[],
  engines: EngineStats,
): Family[] {
  const count = (severity: string): number => problems.filter((problem) => problem.severity === severity).length;
  const { started, killed, crashed, refused } = engines;
  return [
    labelled("reloads_total", "counter", "Reloads", "result", reloads),
    labelled("problems", "gauge", "What copal check would list", "severity", {
      error: count("error"),
      warning: count("warning"),
    }),
    gauge("engines", "Running engine processes", engines.engines.length),
    gauge("engine_queue", "Requests that wait for an engine or run in one", engines.queued),
    gauge(
      "engine_memory_bytes",
      "Resident size of all engines",
      engines.engines.reduce((sum, it) => sum + (it.memory ?? 0), 0),
    ),
    labelled("engine_events_total", "counter", "What befell engines", "event", { started, killed, crashed, refused }),
  ];
}

/** Adds up the samples that have the same name and labels. */
export function sumOf(families: readonly Family[]): Family[] {
  const sums = new Map<string, [Family, Map<string, number>]>();
  for (const family of families) {
    const [, values] = sums.getOrInsert(family.name, [family, new Map()]);
    for (const [labels, value] of family.samples) values.set(labels, (values.get(labels) ?? 0) + value);
  }
  return [...sums.values()].map(([family, values]) => ({ ...family, samples: [...values] }));
}

function gauge(name: string, help: string, value: number): Family {
  return { name, type: "gauge", help, samples: [["", value]] };
}

function labelled(
  name: string,
  type: Family["type"],
  help: string,
  label: string,
  values: Readonly<Record<string, number>>,
): Family {
  return { name, type, help, samples: Object.entries(values).map(([key, value]) => [`{${label}="${key}"}`, value]) };
}

function histogram(kind: string, { buckets, seconds }: Series): Family["samples"] {
  let total = 0;
  const cumulative = BUCKETS.map((bound, index) => {
    total += buckets[index] ?? 0;
    return [`_bucket{kind="${kind}",le="${bound === Infinity ? "+Inf" : bound}"}`, total] as const;
  });
  return [...cumulative, [`_sum{kind="${kind}"}`, seconds], [`_count{kind="${kind}"}`, total]];
}

/** Prometheus's text format. */
export function formatFamilies(families: readonly Family[]): string {
  const lines = families.flatMap(({ name, type, help, samples }) => [
    `# HELP copal_${name} ${help}.`,
    `# TYPE copal_${name} ${type}`,
    ...samples.map(([labels, value]) => `copal_${name}${labels} ${value}`),
  ]);
  return `${lines.join("\n")}\n`;
}
