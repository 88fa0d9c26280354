/** The server answered, and said no. */
export class Refusal extends Error {}

/**
 * A GET, or a POST if there is a body. Throws with a reason that can be shown.
 * @param {string} path below /api/
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function call(path, body) {
  // This header asks for refusals in a 200 reply: on a 401 the browser would put up its own login box.
  const headers = { "Content-Type": "application/json", "Rondo-Page-Request": "1" };
  const response = await fetch(`/api/${path}`, {
    method: body ? "POST" : "GET",
    headers,
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Error(
      body ? "The server did not answer. The command may or may not have arrived." : "The server did not answer.",
    );
  });
  const reply = await response.json();
  if (reply.accepted === false) throw new Refusal(reply.reason);
  return reply;
}

/** @param {unknown} failure */
export function reasonOf(failure) {
  const message = failure instanceof Error ? failure.message : String(failure);
  return failure instanceof Refusal ? `Refused: ${message}` : message;
}
