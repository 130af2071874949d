// @ts-check

/** Browsers refuse a keepalive request when all those under way exceed 64 kB. */
const KEEPALIVE_BYTES = 24_000;

const TAB = crypto.randomUUID();
let sent = 0;

/** @param {unknown} body */
export function outlivesTab(body) {
  return new Blob([JSON.stringify(body ?? "")]).size < KEEPALIVE_BYTES;
}

/**
 * Asks within the scope that the page's address names. Fails with a message for the reader.
 * @param {string} method
 * @param {string} route
 * @param {unknown} [body]
 */
export async function request(method, route, body) {
  const response = await fetch(route + location.search, {
    method,
    headers: { "content-type": "application/json", "wt-order": `${TAB} ${++sent}` },
    body: JSON.stringify(body),
    keepalive: method !== "GET" && outlivesTab(body),
  }).catch(() => {
    throw new Error("wt review is no longer running. Run it again to go on from what was saved.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
