// Deno and npm write launchers of their own, which start wt slowly and without its settings. One line in them mends that.

const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Matches a shortcut with its line break. */
export const SHORTCUT = /^wt_release=.*\n/m;

/** A line of sh that starts the build directly, or goes on if the build or Deno has moved. Nothing if it cannot be one line. */
export function shortcut(release: string, deno: string): string | undefined {
  const line = `wt_release=${quote(release)} wt_deno=${quote(deno)}; ` +
    'if [ -x "$wt_deno" ] && [ -r "$wt_release/launch.sh" ]; then . "$wt_release/launch.sh"; fi';
  return /^.*$/.test(line) ? line : undefined;
}

/** The one command that has to find its launcher on PATH, even when that was called by its path. launch.sh says the same. */
export const needsLauncherOnPath = (args: string[]): boolean =>
  ` ${args.join(" ")} `.includes(" config shell install ");
