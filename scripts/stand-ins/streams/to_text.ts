/** Stands in for `toText`. */
export function toText(stream: ReadableStream<Uint8Array>): Promise<string> {
  return new Response(stream).text();
}
