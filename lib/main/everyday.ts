// What the commands that run all day load. The installer bundles it as one chunk, since each file costs 0.3 ms to open.
import "./main.ts";
import "../features/list/command.ts";
import "../features/list/statusline/command.ts";
import "../features/list/statusline/statusline.ts";
import "../features/switch/command.ts";
import "../config/register.ts";
import "../config/session.ts";
import "../config/template/filters.ts";
import "../safety/interrupted.ts";
import "../features/switch/switch.ts";
import "../git/add_worktree.ts";
import "../git/groundwork.ts";
import "../git/untracked_lines.ts";
import "../status/stacked.ts";
import "../system/id.ts";
import "../system/programs.ts";
