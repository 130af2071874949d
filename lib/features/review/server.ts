import { sleep } from "../../system/async.ts";
import { messageOf, UsageError } from "../../system/errors.ts";
import { type Desk, type Outcome, Routes } from "./routes.ts";

const HEADERS: Record<string, string> = {
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
    "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cache-control": "no-store",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

/** A request that a client never finishes must not keep the command alive. */
const CLOSING_MS = 1000;

/** The part of the path after the token. `undefined` for a request that may not come from our own page. */
function admit({ headers, url }: Request, page: URL): string | undefined {
  const ours = headers.get("host") === page.host && (headers.get("origin") ?? page.origin) === page.origin;
  return ours && url.startsWith(page.href) ? new URL(url).pathname.slice(page.pathname.length) : undefined;
}

async function respond(routes: Routes, request: Request, page: URL): Promise<Response> {
  const path = admit(request, page);
  const response = path === undefined
    ? new Response("Open the address that `wt review` printed.", { status: 403 })
    : await routes.answer(request, path)
      .catch((error) => new Response(messageOf(error), { status: error instanceof UsageError ? 400 : 500 }));
  for (const [name, value] of Object.entries(HEADERS)) response.headers.set(name, value);
  return response;
}

/** Serves the page on the loopback address until the review is submitted, or throws the signal's reason. */
export async function serveReview(desk: Desk, onReady: (url: string) => void, signal?: AbortSignal): Promise<Outcome> {
  signal?.throwIfAborted();
  const routes = new Routes(desk);
  const ended = Promise.withResolvers<Outcome>();
  signal?.addEventListener("abort", async () => {
    // A review that is being sent is no draft any more, and must still be printed.
    await routes.idle();
    if (routes.outcome) ended.resolve(routes.outcome);
    else ended.reject(signal.reason);
  }, { once: true });
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen(): void {} }, async (request) => {
    const response = await respond(routes, request, page);
    if (routes.outcome) ended.resolve(routes.outcome);
    return response;
  });
  const page: URL = new URL(
    `http://127.0.0.1:${server.addr.port}/${crypto.getRandomValues(new Uint8Array(16)).toHex()}/`,
  );
  try {
    onReady(page.href);
    return await ended.promise;
  } finally {
    await Promise.race([server.shutdown(), sleep(CLOSING_MS)]);
  }
}
