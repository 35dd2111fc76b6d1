// The fragment of a link: `v1.`, and then the work as JSON, deflated and in base64url.
import { readWork, type Work } from "./work";

const VERSION = "v1";
const LONGEST_FRAGMENT = 200_000;
const MOST_BYTES = 1_000_000;
const TOO_LARGE = "it is too large: the files of a link may have 1 MB, or 150 kB once compressed";

export async function fragmentOf(work: Work): Promise<string> {
  const json = new Blob([JSON.stringify(work)]);
  const bytes = await bytesOf(json.stream().pipeThrough(new CompressionStream("deflate-raw")));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = `${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  if (json.size > MOST_BYTES || fragment.length > LONGEST_FRAGMENT) throw new RangeError(TOO_LARGE);
  return fragment;
}

/** The error says what is wrong with the link. */
export async function workOf(fragment: string): Promise<Work> {
  if (fragment.length > LONGEST_FRAGMENT) throw new RangeError(TOO_LARGE);
  const [version = "", base64 = ""] = fragment.split(".");
  if (version !== VERSION) {
    throw new Error(/^v\d+$/.test(version) ? "a later version of this page has made it" : "this page has not made it");
  }
  let json: string;
  try {
    const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (each) => each.charCodeAt(0));
    json = new TextDecoder().decode(await bytesOf(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw"))));
    JSON.parse(json);
  } catch (error) {
    throw error instanceof RangeError ? error : new Error("it is damaged, or was cut short when it was copied");
  }
  return readWork(json);
}

/** It stops early, since a short link can unpack to gigabytes. */
async function bytesOf(stream: ReadableStream<Uint8Array>): Promise<Uint8Array> {
  const reader = stream.getReader();
  const bytes: number[] = [];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    if (bytes.length + chunk.value.length > MOST_BYTES) {
      await reader.cancel();
      throw new RangeError(TOO_LARGE);
    }
    for (const byte of chunk.value) bytes.push(byte);
  }
  return Uint8Array.from(bytes);
}
