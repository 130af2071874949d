// What the commands that run all day load. The installer bundles it as one chunk, since each file costs 0.3 ms to open.
import "./main.ts";
import "./commands/list.ts";
import "./commands/statusline.ts";
import "./commands/switch.ts";
import "../config/session.ts";
import "../safety/interrupted.ts";
import "../workflows/switch.ts";
