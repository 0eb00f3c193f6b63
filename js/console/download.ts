/** Has the browser save a file. Its type keeps the browser from opening it as a page of this origin. */
export function download(content: Uint8Array | string, name: string): void {
  const part = typeof content === 'string' ? content : Uint8Array.from(content);
  const href = URL.createObjectURL(new Blob([part], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
