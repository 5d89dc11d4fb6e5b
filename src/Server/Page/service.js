// The two JSON routes. solver.proto documents the messages. A 64-bit integer, or a number that is not finite, comes as a string.

/**
 * @typedef {number | string} Wide
 * @typedef {{name: string, content: string}} DataFile
 * @typedef {{path: string, text: string, data: DataFile[], settings: Record<string, string>}} Model
 * @typedef {{code: string, severity: string, message: string, file: string, line: number, column: number, length: number}} Diagnostic
 * @typedef {{variables: number[], value: Wide}} WitnessPoint
 * @typedef {{variables: string[], a: WitnessPoint, between: WitnessPoint, b: WitnessPoint}} Witness
 * @typedef {{shares: number[], values: Wide[], betweenShare: number}} Profile
 * @typedef {{subject: number, name: string, coefficients: number[], limit: number}} Line
 * @typedef {{variables: string[], window: number[], polygon: number[], lines: Line[], objective: Wide[], relaxed: boolean}} Plane
 * @typedef {{verdict: string, modelClass: string, reason: string, diagnostics: Diagnostic[], witness?: Witness, profile?: Profile,
 *   plane?: Plane}} Report
 * @typedef {{method: string, variables: string[], constraints: string[], defaultTimeLimitSeconds?: number}} Started
 * @typedef {{phase: number, entering: number, leaving: number, step: Wide, objective?: number, alsoLeaving: number[],
 *   changes?: {variables: number[], values: number[]}}} Pivot
 * @typedef {{value: Wide, pivots: Wide, nodes: Wide}} Progress
 * @typedef {{reason: string, message: string, objective: number}} Move
 * @typedef {{name: string, kind: string, line: number}} ConflictMember
 * @typedef {{status: string, message: string, objective?: Wide, bound?: Wide, gap?: Wide, variables: Wide[], duals: Wide[], ray: Wide[],
 *   reducedCosts: Wide[], conflict: ConflictMember[], nodes: Wide, solveSeconds: number}} Result
 * @typedef {{started?: Started, pivots?: {pivots: Pivot[]}, incumbent?: Progress, bound?: Progress, move?: Move,
 *   result?: Result}} Update
 * @typedef {{code: number, message: string, details?: Report[]}} Status
 */

const UNAUTHENTICATED = 16;

/** It lasts until the page is closed or loaded again. */
let token = "";

/** @param {string} given */
export function useToken(given) {
  token = given.replace(/[^!-~]/g, "");
}

export class Failure extends Error {
  /** @param {Status} status */
  constructor(status) {
    super(status.message);
    this.needsToken = status.code === UNAUTHENTICATED;
    /** If the model was refused: why. */
    this.report = status.details?.[0];
  }
}

/**
 * @param {string} route
 * @param {object} request
 * @param {AbortSignal} signal
 */
async function post(route, request, signal) {
  const headers = { "Content-Type": "application/json", ...(token ? { Authorization: `Bearer ${token}` } : {}) };
  const response = await fetch(route, { method: "POST", headers, body: JSON.stringify(request), signal });
  if (response.ok) return response;
  throw new Failure(await response.json().catch(() => ({ code: 0, message: `The server answered with HTTP ${response.status}.` })));
}

/**
 * @param {Model} model
 * @param {AbortSignal} signal
 * @returns {Promise<Report>}
 */
export async function check(model, signal) {
  return (await post("v1/check", { model, drawings: true }, signal)).json();
}

/**
 * Hands over each message as it comes.
 * @param {{model: Model, method: string, timeLimitSeconds?: number, changedValues: boolean}} request
 * @param {AbortSignal} signal
 * @param {(update: Update) => void} receive
 */
export async function solve(request, signal, receive) {
  const reader = (await post("v1/solve", request, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  let lastPause = performance.now();
  for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
    const lines = chunk.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      signal.throwIfAborted();
      /** @type {Update | Status} */
      const message = JSON.parse(line);
      if ("code" in message) throw new Failure(message);
      receive(message);
      if (message.result) return;

      // Chunks that are waiting arrive without a turn of the event loop, which would freeze the page.
      if (performance.now() - lastPause > 12) {
        await new Promise((resume) => setTimeout(resume));
        lastPause = performance.now();
      }
    }
  }

  throw new Failure(
    unfinished.startsWith('{"code"') ? JSON.parse(unfinished) : { code: 0, message: "The server ended the solve without a result." },
  );
}

/**
 * One of the page's own files.
 * @param {string} name
 */
export async function fetchFile(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Failure({ code: 0, message: `The server has no ${name}.` });
  return new File([await response.blob()], name.replace(/.*\//, ""));
}

/**
 * What to tell a person of a call that failed.
 * @param {unknown} error
 */
export const causeOf = (error) =>
  error instanceof Failure ? error.message : "The server cannot be reached. Is `plm serve` still running?";
