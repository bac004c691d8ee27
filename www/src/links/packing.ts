// Text to a string that fits in an address, and back: UTF-8, zlib, then base64url.
//
// Invariant: unpacking holds little more than its limit in memory, however well the text packed.

/** Deflate expands about a thousand times at most, so one piece unpacks to a megabyte or so. */
const PIECE_BYTES = 1024;

export class TooLarge extends Error {}

export async function pack(text: string): Promise<string> {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Throws `TooLarge` past `limit` bytes, and another error if the checksum or a layer is wrong. */
export async function unpack(packed: string, limit: number): Promise<string> {
  const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
  const reader = inPieces(binary).pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    size += piece.value.length;
    if (size > limit) {
      await reader.cancel();
      throw new TooLarge();
    }
    text += decoder.decode(piece.value, { stream: true });
  }
  return text + decoder.decode();
}

function inPieces(binary: string): ReadableStream<BufferSource> {
  let sent = 0;
  return new ReadableStream({
    pull(controller) {
      if (sent >= binary.length) return controller.close();
      const piece = binary.slice(sent, sent + PIECE_BYTES);
      controller.enqueue(Uint8Array.from(piece, (byte) => byte.charCodeAt(0)));
      sent += PIECE_BYTES;
    },
  });
}
