// Tells the designer what went wrong, beside the field at fault where there is one.
import { byId, element } from "./dom.js";

/** @import {RecipeForm} from "./form.js" */

const banner = byId("notice", HTMLElement);
let fade = 0;

export function clearErrors() {
  for (const old of document.querySelectorAll("aside .error")) old.remove();
  if (banner.classList.contains("error")) banner.hidden = true;
}

/**
 * @param {Error} error
 * @param {RecipeForm} [form]
 * @param {string} [about] The field at fault, if the message does not name it.
 */
export function showError({ message }, form, about) {
  clearErrors();
  // The server's messages name a field by its path, usually as their first word.
  const [first, ...paths] = [
    about ?? message.match(/^(?:the )?([a-z_][\w.]*\w)/)?.[1] ?? "",
    ...(message.match(/\b[a-z]+[._][\w.]*\w/g) ?? []),
  ];
  let field = document.querySelector(`#choice [data-path="${first}"]`);
  for (const path of [first, ...paths]) {
    // A shape's own controls go when another is selected, so its faults show by the list.
    field ??= form?.reveal(path.replace(/^shapes\..*/, "shapes")) ?? null;
  }
  if (field) {
    const note = element("p", { className: "error", role: "alert" }, message);
    if (field instanceof HTMLDetailsElement) field.firstElementChild?.after(note);
    else field.append(note);
    // Scrolling would pull a slider from under the pointer.
    if (!document.querySelector("aside:active")) note.scrollIntoView({ block: "nearest" });
  } else {
    clearTimeout(fade);
    Object.assign(banner, { textContent: message, className: "error", hidden: false });
  }
}

/** @param {string[]} warnings They replace those on show. */
export function showWarnings(warnings) {
  byId("warnings", HTMLElement).replaceChildren(...warnings.map((text) => element("li", {}, text)));
}

/** @param {string} message Shown for about as long as it takes to read. */
export function tell(message) {
  Object.assign(banner, { textContent: message, className: "", hidden: false });
  clearTimeout(fade);
  fade = setTimeout(() => (banner.hidden = true), Math.max(2000, 60 * message.length));
}
