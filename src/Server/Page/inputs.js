// The model with its data files and settings. It outlasts a reload, as far as the tab's storage has room.
import { button, download, find, html, part } from "./dom.js";
import * as editor from "./editor.js";
import { printable } from "./format.js";

/** @import { DataFile, Model } from "./service.js" */

const DRAFT = "plm.draft";

const settings = find("settings", HTMLInputElement);
const picker = find("picker", HTMLInputElement);

let path = "model.plm";
let textAsOpened = "";
let changed = () => {};

/** @type {(name: string) => void} */
let opened = () => {};

/** @type {DataFile[]} */
let files = [];

/** @returns {Model} */
export function model() {
  // A member in a name's brackets may hold an equals sign or a semicolon.
  const pairs = [...settings.value.matchAll(/((?:\[[^\]]*\]|[^=;])+)(?:=([^;]*))?/g)].map(([, name, value]) => [
    name.trim(),
    (value ?? "").trim(),
  ]);
  return { path, text: editor.text(), data: files, settings: Object.fromEntries(pairs.filter(([name]) => name)) };
}

/** @param {Model} earlier */
export const isStill = (earlier) =>
  earlier.text === editor.text() && earlier.data === files && JSON.stringify(earlier.settings) === JSON.stringify(model().settings);

/** Whether it is all right to put another model in the editor. */
export const mayReplace = () => editor.text() === textAsOpened || confirm(`Replace ${path}? It has changes that are not saved.`);

function touch() {
  part("model-name").textContent = printable(path);
  changed();
}

function showFiles() {
  const items = files.map((file) => {
    const remove = () => {
      files = files.filter((other) => other !== file);
      showFiles();
      part("choose").focus();
      touch();
    };
    return html("li", {}, [printable(file.name), button({ "aria-label": `Remove ${file.name}` }, ["×"], remove)]);
  });
  part("files").replaceChildren(...items);
}

/**
 * A data file goes to the server as it was saved.
 * @param {Uint8Array} bytes
 */
function base64(bytes) {
  let binary = "";
  for (let start = 0; start < bytes.length; start += 0x4000) binary += String.fromCharCode(...bytes.subarray(start, start + 0x4000));
  return btoa(binary);
}

/** @param {Uint8Array} bytes */
function decoded(bytes) {
  if (bytes[1] === 0 || (bytes[0] === 0xff && bytes[1] === 0xfe)) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0 || (bytes[0] === 0xfe && bytes[1] === 0xff)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** @param {File} file */
const isModel = (file) => /\.(plm|mps|lp)$/i.test(file.name);

/** @param {string} name */
const stem = (name) => name.replace(/\.[^.]*$/, "");

/**
 * A model replaces the one in the editor, with its data and settings. A data file replaces one of its name, in any format.
 * @param {File[]} given
 * @param {string} itsSettings
 */
export async function open(given, itsSettings = "") {
  const read = await Promise.all(given.map(async (file) => ({ file, bytes: new Uint8Array(await file.arrayBuffer()) })));
  const source = read.find(({ file }) => isModel(file));
  if (source) {
    editor.setText(decoded(source.bytes));
    [path, textAsOpened, files, settings.value] = [source.file.name, editor.text(), [], itsSettings];
    opened(path);
  }

  const added = read.filter(({ file }) => !isModel(file)).map(({ file, bytes }) => ({ name: file.name, content: base64(bytes) }));
  files = [...files.filter((old) => !added.some(({ name }) => stem(name) === stem(old.name))), ...added];
  showFiles();
  touch();
}

/** @param {FileList | null | undefined} list */
async function receive(list) {
  const given = [...(list ?? [])];
  if (given.length === 0 || (given.some(isModel) && !mayReplace())) return;
  await open(given).catch(() => alert("That cannot be read. Give files, not a folder."));
}

function keepDraft() {
  for (const kept of [files, []]) {
    try {
      return sessionStorage.setItem(DRAFT, JSON.stringify([path, editor.text(), textAsOpened, settings.value, kept]));
    } catch {
      // Without room for the files, there may still be room for the model.
    }
  }
}

/** Returns whether there was one. */
export function restoreDraft() {
  try {
    const [name, text, original, typed, kept] = JSON.parse(sessionStorage.getItem(DRAFT) ?? "");
    [path, textAsOpened, settings.value, files] = [name, original, typed, kept];
    editor.setText(text);
  } catch {
    return false;
  }

  showFiles();
  touch();
  return true;
}

/**
 * @param {() => void} onChange
 * @param {(name: string) => void} onOpen Hears when another model takes the editor.
 */
export function start(onChange, onOpen) {
  [changed, opened] = [onChange, onOpen];
  editor.onEdit(touch);
  settings.addEventListener("input", touch);
  addEventListener("pagehide", keepDraft);
  part("choose").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => receive(picker.files).then(() => (picker.value = "")));
  part("save").addEventListener("click", () => download(path, [(textAsOpened = editor.text())], "application/octet-stream"));
  for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", kind === "dragover");
      if (kind === "drop") receive(event.dataTransfer.files);
    });
  }
}
