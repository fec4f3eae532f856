// Actions that can be refused, or overtaken by a later one.

/** An error whose message is written for the user. */
export class Refusal extends Error {}

/** Each call of the result gives a signal, and aborts the signal that it gave before. */
export function latestOnly() {
  let controller = new AbortController();
  return () => {
    controller.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

/**
 * Run an action, and report why it failed.
 * @param {() => unknown} action
 * @param {(message: string) => void} report
 */
export async function attempt(action, report) {
  try {
    await action();
  } catch (error) {
    if (error instanceof Refusal) return report(error.message);
    if (error instanceof DOMException && error.name === "AbortError") return;
    report("fairopt does not answer. Is it still running?");
    console.error(error);
  }
}
