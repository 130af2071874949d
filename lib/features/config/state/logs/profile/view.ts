import { plural, singleLine } from "../../../../../system/text.ts";
import type { Profile } from "./profile.ts";

function time(microseconds: number): string {
  return `${(microseconds / 1000).toFixed(1)} ms`;
}

function section(title: string, rows: [microseconds: number, text: string][]): string[] {
  const lines = rows.map(([microseconds, text]) => `${time(microseconds).padStart(12)}  ${singleLine(text)}`);
  return lines.length > 0 ? ["", title, ...lines] : [];
}

export function drawProfile(profile: Profile): string[] {
  const { command_count: count, command_total_us: total, parallelism, peak_concurrency: peak } = profile;
  const overlap = parallelism === null ? "" : `; ${parallelism.toFixed(1)} at once on average, and ${peak} at most`;
  const times = (name: string, count: number): string => `${name} (${plural(count, "call")})`;
  return [
    `${plural(count, "call")} took ${time(total)} within ${time(profile.traced_us)}${overlap}`,
    ...section("By command", profile.by_type.map((row) => [row.total_us, times(row.command, row.count)])),
    ...section("By folder", profile.by_context.map((row) => [row.total_us, times(row.context, row.count)])),
    ...section("Slowest", profile.slowest.map(({ dur_us, label }) => [dur_us, label])),
    ...section(
      "Repeated in the same folder",
      profile.cache.same_context_duplicates.map((row) => [row.extra_us, times(row.command, row.extra_calls)]),
    ),
    ...section("Timeline", profile.phases.map(({ at_us, name }) => [at_us, name])),
  ];
}
