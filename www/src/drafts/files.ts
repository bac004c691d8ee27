// Models as files on the user's disk.

import { loadModel } from "../state/actions";
import { whileBusy } from "../state/busy";
import { keepDraft } from "../state/drafts";
import { messageOf, warn } from "../state/notice";
import { fileName, isProgram, language, source } from "../state/store";
import { ask } from "../worker/client";

async function read(file: File): Promise<void> {
  const limit = await ask("sourceLimit");
  // UTF-16 takes two bytes where the limit counts one.
  if (file.size > 2 * limit + 2) throw new Error(`A model may have ${limit >> 20} MB at most.`);
  const text = await ask("decode", new Uint8Array(await file.arrayBuffer()));
  if (text.includes("\0")) throw new Error("It is not a text file.");
  const loaded = loadModel({ source: text, name: file.name });
  keepDraft();
  await loaded;
}

export function openFile(file: File): Promise<void> {
  return whileBusy(read(file)).catch((error) =>
    warn(`${file.name} was not opened. ${messageOf(error)}`),
  );
}

/** The model's name with another extension. */
export function nameAs(extension: string): string {
  return `${fileName.value.replace(/\.(fp|cub|litmus)$/i, "")}.${extension}`;
}

export function download(name: string, content: Blob | string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(typeof content === "string" ? new Blob([content]) : content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function saveFile(): void {
  download(nameAs(isProgram.value ? "fp" : language.value), source.value);
}

/** Opens a file that is dropped anywhere on the page. */
export function acceptDrops(): void {
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  const onDrop = (event: DragEvent): void => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    // The editor would paste the file into the text that it has.
    event.stopPropagation();
    void openFile(file);
  };
  addEventListener("drop", onDrop, { capture: true });
}
