// Starts workers.

/**
 * A worker that starts from a blob inherits the page's Content-Security-Policy. One that starts from its own file
 * has only the policy in the server's headers, and most static hosts send none.
 * @param {string} name A module in this folder.
 */
export function spawn(name) {
  const source = `import ${JSON.stringify(new URL(name, import.meta.url).href)};`;
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(url, { type: "module", name });
  worker.addEventListener("message", () => URL.revokeObjectURL(url), { once: true });
  return worker;
}
