// Joins the parts: a change of the inputs starts a check, and Solve starts a stream.
import { find, html, oncePerFrame, part } from "./dom.js";
import { showDiagnostics } from "./editor.js";
import { examples, filesOf } from "./examples.js";
import { methodName } from "./format.js";
import * as inputs from "./inputs.js";
import * as pivots from "./pivots.js";
import { showPlane } from "./plane.js";
import * as results from "./results.js";
import { Run } from "./run.js";
import * as service from "./service.js";
import { showBanner, showVerdict, showWitness } from "./verdict.js";

/** @import { Model, Report } from "./service.js" */

const PAUSE_BEFORE_CHECK = 250;

/** The solve waits for the page, so time spent drawing is taken from it. */
const PAUSE_BETWEEN_LIVE_DRAWS = 100;

const METHODS =
  "AUTO SIMPLEX UJVARI CONVEX_SIMPLEX KRUK_WOLKOWICZ MATHIS HOSPITAL BRANCH_AND_BOUND SWIFT_1 SWIFT_2 SWIFT_3 MANIFOLD EXTENDED_SIMPLEX ACTIVE_SET DECOMPOSITION";

const menu = find("example", HTMLSelectElement);
const method = find("method", HTMLSelectElement);
const seconds = find("seconds", HTMLInputElement);
const cancelButton = part("cancel");

/** @type {Report | undefined} */
let report;

/** @type {Run | undefined} */
let run;

/** @type {[tone: string, title: string, text: string] | undefined} */
let ending;

/** @type {number | undefined} */
let drawing;

/** What `run` was given. @type {Model | undefined} */
let solved;

let isStale = false;
let checking = new AbortController();
let solving = new AbortController();

/** Settles when the latest check has. */
let checked = Promise.resolve();

const draw = oncePerFrame(() => {
  part("stale").hidden = !isStale;
  showWitness(report);
  results.showResults(run, ending);
  pivots.showPivots(run);
  showPlane(report, isStale ? undefined : run, pivots.chosen());
});

/** @param {unknown} error */
function askForTokenIfNeeded(error) {
  if (!(error instanceof service.Failure && error.needsToken)) return service.causeOf(error);
  part("access").hidden = false;
  return "Enter the token that the server was started with, in `PLM_TOKEN`.";
}

/** @param {AbortSignal} signal */
async function check(signal) {
  await new Promise((resume) => setTimeout(resume, PAUSE_BEFORE_CHECK));
  if (signal.aborted) return;
  const model = inputs.model();
  try {
    report = await service.check(model, signal);
    part("access").hidden = true;
    showVerdict(report);
  } catch (error) {
    if (signal.aborted) return;
    report = undefined;
    showBanner("verdict", "warning", "Not checked", askForTokenIfNeeded(error));
    part("verdict-reason").replaceChildren();
  }

  showDiagnostics(report?.diagnostics ?? [], model.path);
  part("verdict").ariaBusy = "false";
  draw();
}

function forgetRun() {
  solving.abort();
  [run, solved, cancelButton.hidden] = [undefined, undefined, true];
}

function onChange() {
  if (run && !run.started && ending) forgetRun();
  isStale = !solved || !inputs.isStill(solved);
  checking.abort();
  checking = new AbortController();
  part("verdict").ariaBusy = "true";
  checked = check(checking.signal);
  draw();
}

async function solve() {
  if (!seconds.reportValidity()) return;
  if (!report) onChange();
  solving.abort();
  const [own, { signal }, model] = [new Run(), (solving = new AbortController()), inputs.model()];
  [run, solved, ending, isStale, cancelButton.hidden] = [own, model, undefined, false, false];
  draw();
  requestAnimationFrame(() => part("outcome").scrollIntoView({ block: "nearest" }));
  try {
    // The check says whether there is a plane to draw the path on.
    await checked;
    const request = {
      model,
      method: method.value,
      timeLimitSeconds: seconds.value ? seconds.valueAsNumber : undefined,
      changedValues: !!report?.plane,
    };
    await service.solve(request, signal, (update) => {
      own.add(update);
      drawing ??= setTimeout(() => {
        drawing = undefined;
        draw();
      }, PAUSE_BETWEEN_LIVE_DRAWS);
    });
  } catch (error) {
    if (run !== own) return;
    const refusal = error instanceof service.Failure ? error.report?.diagnostics : undefined;
    if (refusal && !isStale) showDiagnostics(refusal, model.path);
    ending = signal.aborted
      ? ["warning", "Cancelled", "The pivots so far are below. To stop early and keep the best point, set the seconds."]
      : refusal
        ? ["error", "Not solved", "The reason is under the model."]
        : ["error", "Not solved", askForTokenIfNeeded(error)];
  }

  if (run !== own) return;
  if (document.activeElement === cancelButton) part("solve").focus({ preventScroll: true });
  cancelButton.hidden = true;
  draw();
}

/** @param {string} name */
async function openExample(name) {
  try {
    await inputs.open(await filesOf(name), examples[name].settings);
  } catch (error) {
    showBanner("verdict", "warning", "The example cannot be opened", service.causeOf(error));
  }
}

/** The system's choice holds until the button is pressed. */
function startTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { style } = document.documentElement;
  const isDark = () => (style.colorScheme ? style.colorScheme === "dark" : system.matches);
  const show = () => (part("theme").ariaPressed = String(isDark()));
  part("theme").addEventListener("click", () => {
    style.colorScheme = isDark() ? "light" : "dark";
    show();
  });
  system.addEventListener("change", show);
  show();
}

menu.append(
  html("option", { value: "", disabled: "", selected: "" }, ["Open an example…"]),
  ...Object.entries(examples).map(([value, { title }]) => html("option", { value }, [title])),
);
menu.addEventListener("change", () => (inputs.mayReplace() ? openExample(menu.value) : (menu.value = "")));
method.append(...METHODS.split(" ").map((name) => html("option", { value: `METHOD_${name}` }, [methodName(`METHOD_${name}`)])));
part("solve").addEventListener("click", solve);
cancelButton.addEventListener("click", () => solving.abort());
part("access").addEventListener("submit", (event) => {
  event.preventDefault();
  service.useToken(find("token", HTMLInputElement).value);
  onChange();
});
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) solve();
  if (event.key === "Escape") solving.abort();
});
addEventListener("resize", draw);
startTheme();
method.addEventListener("change", onChange);
inputs.start(onChange, (name) => {
  forgetRun();
  method.selectedIndex = 0;
  if (name !== `${menu.value}.plm`) menu.value = "";
});
pivots.start(draw);
results.start();
if (!inputs.restoreDraft()) await openExample((menu.value = "workshop"));
