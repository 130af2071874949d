import cardScript from "./card.js" with { type: "text" };
import codeScript from "./code.js" with { type: "text" };
import commentsStyle from "./comments.css" with { type: "text" };
import commentsScript from "./comments.js" with { type: "text" };
import contentsScript from "./contents.js" with { type: "text" };
import cursorScript from "./cursor.js" with { type: "text" };
import deliveryScript from "./delivery.js" with { type: "text" };
import diffStyle from "./diff.css" with { type: "text" };
import diffScript from "./diff.js" with { type: "text" };
import domScript from "./dom.js" with { type: "text" };
import fileScript from "./file.js" with { type: "text" };
import fileHeaderScript from "./file_header.js" with { type: "text" };
import frameStyle from "./frame.css" with { type: "text" };
import gapScript from "./gap.js" with { type: "text" };
import icon from "./icon.svg" with { type: "text" };
import index from "./index.html" with { type: "text" };
import keysScript from "./keys.js" with { type: "text" };
import lastRoundStyle from "./last_round.css" with { type: "text" };
import lastRoundScript from "./last_round.js" with { type: "text" };
import layoutScript from "./layout.js" with { type: "text" };
import mainScript from "./main.js" with { type: "text" };
import marginScript from "./margin.js" with { type: "text" };
import noticesStyle from "./notices.css" with { type: "text" };
import outboxScript from "./outbox.js" with { type: "text" };
import planStyle from "./plan.css" with { type: "text" };
import planScript from "./plan.js" with { type: "text" };
import planEditsScript from "./plan_edits.js" with { type: "text" };
import pointerScript from "./pointer.js" with { type: "text" };
import rowsStyle from "./rows.css" with { type: "text" };
import rowsScript from "./rows.js" with { type: "text" };
import savingScript from "./saving.js" with { type: "text" };
import serverScript from "./server.js" with { type: "text" };
import textScript from "./text.js" with { type: "text" };
import themeStyle from "./theme.css" with { type: "text" };
import verdictScript from "./verdict.js" with { type: "text" };

interface Asset {
  type: string;
  text: string;
}

function ofType(type: string, files: Record<string, string>): [string, Asset][] {
  return Object.entries(files).map(([name, text]) => [name, { type: `${type}; charset=utf-8`, text }]);
}

/** The page's files, by their names in its URL. The empty name is the page itself. */
export const ASSETS: ReadonlyMap<string, Asset> = new Map([
  ...ofType("text/html", { "": index }),
  ...ofType("image/svg+xml", { "icon.svg": icon }),
  ...ofType("text/css", {
    "comments.css": commentsStyle,
    "diff.css": diffStyle,
    "frame.css": frameStyle,
    "last_round.css": lastRoundStyle,
    "notices.css": noticesStyle,
    "plan.css": planStyle,
    "rows.css": rowsStyle,
    "theme.css": themeStyle,
  }),
  ...ofType("text/javascript", {
    "card.js": cardScript,
    "code.js": codeScript,
    "comments.js": commentsScript,
    "contents.js": contentsScript,
    "cursor.js": cursorScript,
    "delivery.js": deliveryScript,
    "diff.js": diffScript,
    "dom.js": domScript,
    "file.js": fileScript,
    "file_header.js": fileHeaderScript,
    "gap.js": gapScript,
    "keys.js": keysScript,
    "last_round.js": lastRoundScript,
    "layout.js": layoutScript,
    "main.js": mainScript,
    "margin.js": marginScript,
    "outbox.js": outboxScript,
    "plan.js": planScript,
    "plan_edits.js": planEditsScript,
    "pointer.js": pointerScript,
    "rows.js": rowsScript,
    "saving.js": savingScript,
    "server.js": serverScript,
    "text.js": textScript,
    "verdict.js": verdictScript,
  }),
]);
