// The ways in which a file arrives: dropped, picked, pasted, or the sample.

import { element, onClick } from "./dom.js";

/**
 * @param {(file: File) => void} open
 * @param {(message: string) => void} complain
 */
export function acceptFiles(open, complain) {
  const picker = element("picker", HTMLInputElement);
  onClick("open", () => picker.click());
  onClick("choose", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.length) open(picker.files[0]);
    // Otherwise the same file could not be picked again after it was edited.
    picker.value = "";
  });

  onClick("sample", async () => {
    const response = await fetch("sample.png").catch(() => null);
    if (response?.ok) open(new File([await response.blob()], "sample.png"));
    else complain("The sample could not be loaded. Check the connection, and try again.");
  });

  /** @param {DataTransfer | null} data @param {string} otherwise */
  const take = (data, otherwise) => (data?.files.length ? open(data.files[0]) : complain(otherwise));
  document.addEventListener("paste", (event) => {
    if (event.target === element("page", HTMLInputElement) && !event.clipboardData?.files.length) return;
    take(event.clipboardData, "The clipboard holds no image. Copy the image itself, not its name or address.");
  });
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) document.body.classList.remove("dragging");
  });
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    take(event.dataTransfer, "That was not a file. Save the image first, and drop the saved file.");
  });
}
