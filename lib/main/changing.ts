// What the commands that change work load. The installer bundles it as a second chunk.
import "../features/merge/command.ts";
import "../features/remove/command.ts";
